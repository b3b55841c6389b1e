// A run that changes nothing notes its time here, instead of rewriting a manifest of any size.
import * as z from 'zod/mini';
import type { LocalStore } from '../local/store.js';
import { readWhole, writeWhole } from '../local/store-files.js';
import { parseJson } from '../util/json.js';
import { LAST_SYNCED_FILE } from '../names/layout.js';
import type { SyncRecord } from './records.js';

const noteSchema = z.object({ generation: z.string(), lastSyncedMs: z.number() });

export async function readLastSynced(store: LocalStore, record: SyncRecord): Promise<void> {
  const bytes = await readWhole(store, LAST_SYNCED_FILE);
  const note = bytes && noteSchema.safeParse(parseJson(bytes.toString())).data;
  if (note && note.generation === record.owner?.generation) record.lastSyncedMs = note.lastSyncedMs;
}

export function writeLastSynced(
  store: LocalStore,
  { owner, lastSyncedMs }: SyncRecord,
): Promise<void> {
  return writeWhole(store, LAST_SYNCED_FILE, [
    JSON.stringify({ generation: owner?.generation, lastSyncedMs }),
  ]);
}
