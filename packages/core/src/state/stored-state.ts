import * as z from 'zod/mini';
import { stampOf } from '../local/stamp.js';
import type { LocalStore } from '../local/store.js';
import { readFully, readInSlices, readWhole } from '../local/store-files.js';
import { JOURNAL_FILE, LAST_SYNCED_FILE } from '../names/layout.js';
import { MANIFEST_NAME, unsafePathReason } from '../names/paths.js';
import type { TimeSlicer } from '../util/clock.js';
import { parseJson } from '../util/json.js';
import { type JournalSummary, NO_JOURNAL, replayJournal } from './journal.js';
import { takeTableChanges } from './lines.js';
import { decodeManifest } from './manifest.js';
import { type SyncRecord, TABLE_NAMES } from './records.js';

/** What a folder's manifest and journal hold. */
export interface StoredState {
  record: SyncRecord | 'missing' | 'damaged';
  journal: JournalSummary;
}

/** Enough of the manifest to hold its generation. */
const HEAD_BYTES = 512;

const idleRunSchema = z.object({ generation: z.string(), lastSyncedMs: z.number() });

/** Reads the folder's state, and changes nothing. */
export async function readState(store: LocalStore, slicer: TimeSlicer): Promise<StoredState> {
  const record = await readManifest(store, MANIFEST_NAME, slicer);
  if (typeof record === 'string' || !record.owner) return { record, journal: NO_JOURNAL };
  const journal = await replayJournal(store, record, slicer);
  if (!record.owner.file) await migrateFormat1(store, record);
  takeTableChanges(record, TABLE_NAMES);
  return { record, journal };
}

export async function readManifest(
  store: LocalStore,
  path: string,
  slicer: TimeSlicer,
): Promise<StoredState['record']> {
  const kind = store.stat(path)?.kind;
  if (kind !== 'file') return kind ? 'damaged' : 'missing';
  const whole = (): Promise<Buffer | null> => readWhole(store, path);
  const exists = (key: string): boolean =>
    !unsafePathReason(key) && Boolean(store.stat(key) ?? store.stat(key.normalize('NFD')));
  return (await decodeManifest(readInSlices(store, path), whole, slicer, exists)) ?? 'damaged';
}

/** Changes whenever a run or a person has changed the state. */
export interface StateStamp {
  manifest: string;
  journalBytes: number | undefined;
}

export async function stampOfState(store: LocalStore): Promise<StateStamp> {
  const entry = store.stat(MANIFEST_NAME);
  const journalBytes = store.stat(JOURNAL_FILE)?.size;
  if (entry?.kind !== 'file') return { manifest: String(entry?.kind), journalBytes };
  // On a disk with coarse times, two saves can leave the same stamp, but never the same generation.
  const head = Buffer.alloc(HEAD_BYTES);
  const reader = await store.openRead(MANIFEST_NAME);
  await readFully(reader, head, 0).finally(() => reader.close());
  return { manifest: `${stampOf(entry)}\n${head.toString('latin1')}`, journalBytes };
}

async function migrateFormat1(store: LocalStore, record: SyncRecord): Promise<void> {
  const bytes = await readWhole(store, LAST_SYNCED_FILE);
  const note = bytes && idleRunSchema.safeParse(parseJson(bytes.toString())).data;
  if (note && note.generation === record.owner?.generation) record.lastSyncedMs = note.lastSyncedMs;
  for (const key of record.tables.held.keys()) {
    if (store.stat(key)) record.tables.held.set(key, 'deleteLocal');
  }
}
