import * as z from 'zod/mini';
import { SyncError } from '../errors/sync-error.js';
import { keyOf, MANIFEST_NAME } from '../names/paths.js';
import { type TimeSlicer, DAY_MS } from '../util/clock.js';
import { parseJson } from '../util/json.js';
import { decodeText, slicesOfLines } from '../util/text.js';
import {
  baseFileOf,
  emptyRecord,
  entrySchema,
  intentSchema,
  type SyncRecord,
  sha256Schema,
  storedEntryOf,
} from './records.js';

const VERSION = 1;
const FILES_OPEN = ',"files":{\n';
const FILES_CLOSE = '\n}}\n';

/** It runs once for each file on every run, which is worth compiling. */
const fileSchema = z.compile(entrySchema);

const headSchema = z.object({
  version: z.optional(z.literal(VERSION)),
  lastSynced: z.nullish(z.string()),
  owner: z.optional(
    z.object({
      remote: z.string().check(z.regex(/^[0-9a-f]+$/)),
      folder: z.object({ path: z.string(), inode: z.number(), bornMs: z.number() }),
      generation: z.string(),
    }),
  ),
  intents: z.optional(z.array(z.tuple([z.string(), intentSchema]))),
  heldDeletes: z.optional(z.array(z.string())),
  remoteHashes: z.optional(
    z.array(
      z.tuple([
        z.string(),
        z.object({ revision: z.string(), sha256: sha256Schema, modifiedMs: z.number() }),
      ]),
    ),
  ),
});

/** The manifest's text: JSON that Dart can read, with one file a line. */
export function* encodeManifest(record: SyncRecord): Generator<string> {
  const head = {
    version: VERSION,
    lastSynced: new Date(record.lastSyncedMs ?? 0).toISOString(),
    owner: record.owner ?? undefined,
    intents: [...record.intents],
    heldDeletes: [...record.heldDeletes],
    remoteHashes: [...record.remoteHashes],
  };
  yield JSON.stringify(head).slice(0, -1) + FILES_OPEN;
  let separator = '';
  for (const [key, file] of record.files) {
    yield `${separator}${JSON.stringify(key)}:${JSON.stringify(storedEntryOf(key, file))}`;
    separator = ',\n';
  }
  yield FILES_CLOSE;
}

/** Reads our manifest or Dart's. Gives undefined for a damaged one, and refuses a newer one. */
export async function decodeManifest(
  bytes: Buffer,
  slicer: TimeSlicer,
): Promise<SyncRecord | undefined> {
  return (await decodeByLines(bytes, slicer)) ?? decodeWhole(decodeText(bytes));
}

/** Reads a manifest that is still laid out as written, without one long pause or one huge string. */
async function decodeByLines(bytes: Buffer, slicer: TimeSlicer): Promise<SyncRecord | undefined> {
  const start = bytes.indexOf('\n') + 1;
  const end = bytes.length - FILES_CLOSE.length;
  const head = bytes.toString('utf8', 0, start);
  if (!head.endsWith(FILES_OPEN) || end < start || bytes.toString('utf8', end) !== FILES_CLOSE)
    return undefined;
  const record = recordOf(parseJson(`${head}}}`));
  if (!record) return undefined;
  for (const slice of slicesOfLines(bytes.subarray(start, end))) {
    if (!addFiles(record, parseJson(`{${slice.endsWith(',\n') ? slice.slice(0, -2) : slice}}`)))
      return undefined;
    if (slicer.due) await slicer.yieldTurn();
  }
  return record;
}

function decodeWhole(text: string): SyncRecord | undefined {
  // A later format need not be JSON past its version, so that is looked for in any case.
  const json = parseJson(text) ?? {
    version: Number(/^\s*\{\s*"version"\s*:\s*(\d+)/.exec(text)?.[1]),
  };
  const record = recordOf(json);
  return record && isObject(json) && addFiles(record, json.files) ? record : undefined;
}

function recordOf(json: unknown): SyncRecord | undefined {
  const version = isObject(json) && typeof json.version !== 'object' ? Number(json.version) : 0;
  if (version > VERSION) {
    throw new SyncError(
      'MANIFEST_TOO_NEW',
      `${MANIFEST_NAME} has format version ${version}, from a newer release; this one reads up to version ${VERSION}. Upgrade @cloud-sync/core. Nothing was changed.`,
    );
  }
  const head = headSchema.safeParse(json).data;
  if (!head) return undefined;
  const lastSyncedMs = Date.parse(head.lastSynced ?? '');
  // The epoch means never, and Dart may have written it in any time zone.
  const record = { ...emptyRecord(), lastSyncedMs: lastSyncedMs > DAY_MS ? lastSyncedMs : null };
  if (!head.version || !head.owner) return record;
  return {
    ...record,
    owner: head.owner,
    intents: new Map(head.intents),
    heldDeletes: new Set(head.heldDeletes),
    remoteHashes: new Map(head.remoteHashes),
  };
}

/** Entry by entry, since a schema for the whole object would drop a file named `__proto__`. */
function addFiles(record: SyncRecord, files: unknown): boolean {
  if (!isObject(files)) return false;
  for (const path of Object.keys(files)) {
    const entry = fileSchema.safeParse(files[path]).data;
    if (entry?.path !== path) return false;
    record.files.set(
      keyOf(path),
      baseFileOf(record.owner ? entry : { ...entry, revision: undefined, origin: 'dart' }),
    );
  }
  return true;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
