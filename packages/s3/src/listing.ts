import { setImmediate } from 'node:timers/promises';
import { type ListOptions, type RemoteFileInfo, SyncError } from '@cloud-sync/core';
import {
  forEachConcurrently,
  hasCode,
  PageGuard,
  unsafePathReason,
  withRetry,
} from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { isDeclined } from './errors.js';
import { SCRATCH_PATH } from './keys.js';
import { revisionOf } from './metadata.js';
import { cutIntoRanges, follows, type KeyRange, keyDecoder } from './pages.js';
import { stat } from './stat.js';
import type { ListEntry } from './transport/transport.js';

type Files = Map<string, RemoteFileInfo>;

const PARALLEL_RANGES = 16;
const PARALLEL_HEADS = 32;

/** Ranges add up to a whole listing only on a server that lists in order from `start-after`. */
class OutOfOrder extends Error {}

export async function listFiles(api: Api, options: ListOptions): Promise<Files> {
  const paths = api.isDirectoryBucket ? [] : [...(options.known?.keys() ?? [])];
  const ranges = cutIntoRanges(api.prefix, paths);
  // Sorting many paths is enough for one turn of the host's event loop.
  if (ranges.length > 1) await setImmediate();
  const files = await listRanges(api, ranges, options).catch((error: unknown) => {
    if (ranges.length === 1 || !(error instanceof OutOfOrder || isDeclined(error))) throw error;
    return listRanges(api, [{}], options);
  });
  if (!options.known) await addMetadata(api, files, options);
  return files;
}

async function listRanges(api: Api, ranges: KeyRange[], options: ListOptions): Promise<Files> {
  const files: Files = new Map();
  await forEachConcurrently(ranges, PARALLEL_RANGES, (range) =>
    listRange(api, range, files, options),
  );
  return files;
}

async function listRange(
  api: Api,
  { after, last }: KeyRange,
  files: Files,
  options: ListOptions,
): Promise<void> {
  const needsOrder = (after ?? last) !== undefined;
  const guard = new PageGuard();
  let previous = after ?? '';
  let others = 0;
  let token: string | undefined;
  for (;;) {
    const start = token === undefined ? { StartAfter: after } : { ContinuationToken: token };
    const page = await withRetry(options, (attempt) =>
      api.list({ Prefix: api.prefix, ...start }, attempt),
    );
    const decode = keyDecoder(page);
    for (const entry of page.Contents ?? []) {
      if (!entry.Key) throw incomplete('listed an object without a key');
      const key = decode(entry.Key);
      if (key === undefined) {
        const path = entry.Key.slice(api.prefix.length);
        options.onSkipped?.({ path, reason: 'the key is not valid UTF-8' });
        continue;
      }
      if (!key.startsWith(api.prefix)) throw incomplete('listed a key outside the prefix');
      if (needsOrder && !follows(key, previous)) throw new OutOfOrder();
      previous = key;
      if (last !== undefined && key > last) continue;
      const path = key.slice(api.prefix.length);
      if (isFile(path, entry)) files.set(path, listedInfo(path, entry));
      else others += 1;
    }
    if (!page.IsTruncated || (last !== undefined && previous >= last)) return;
    token = page.NextContinuationToken;
    if (!token) throw incomplete('cut the listing short and gave no way to go on');
    guard.next(token, files.size + others);
  }
}

/** A key that ends in a slash and holds data is listed, so that the engine reports it. */
function isFile(path: string, { Size }: ListEntry): boolean {
  return path !== '' && path !== SCRATCH_PATH && !(Size === 0 && path.endsWith('/'));
}

function listedInfo(path: string, { ETag, Size, LastModified }: ListEntry): RemoteFileInfo {
  // Some servers list milliseconds, but give whole seconds everywhere else.
  const lastModified = LastModified?.getTime() ? LastModified : new Date(0);
  lastModified.setUTCMilliseconds(0);
  const sizeBytes = Number.isSafeInteger(Size) ? Size : undefined;
  return { path, lastModified, sizeBytes, revision: revisionOf(ETag) };
}

/** Listings carry no metadata, so the hash and the edit time cost a request a file. */
async function addMetadata(api: Api, files: Files, options: ListOptions): Promise<void> {
  const paths = [...files.keys()].filter((path) => !unsafePathReason(path));
  await forEachConcurrently(paths, PARALLEL_HEADS, async (path) => {
    try {
      const info = await withRetry(options, (attempt) => stat(api, path, attempt));
      if (info) files.set(path, info);
      else files.delete(path);
    } catch (error) {
      // An object that may not be read still exists, so it stays, as the listing gave it.
      if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
    }
  });
}

function incomplete(symptom: string): SyncError {
  return new SyncError(
    'LISTING_INCOMPLETE',
    `The S3 server ${symptom}. Check that it supports ListObjectsV2, and check any proxy.`,
  );
}
