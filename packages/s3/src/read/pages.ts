import { type ListOptions, type RemoteFileInfo, SyncError } from '@cloud-sync/core';
import { listedFile, PageGuard, withRetry } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import type { ListEntry } from '../service/transport.js';
import { keyDecoder } from '../service/xml.js';
import { revisionOf } from '../tree/metadata.js';
import { follows, type KeyRange } from './ranges.js';

export type Files = Map<string, RemoteFileInfo>;

/** Ranges add up to a whole listing only on a server that lists in order from `start-after`. */
export class OutOfOrder extends Error {}

/** Where the listing of one range began and ended. */
export interface Edges {
  first?: string;
  /** The first key past the range, which is where the next one must begin. */
  beyond?: string;
}

/** Adds every object in a range to `files`, but for folder markers that end in a slash. */
export async function listRange(
  api: Api,
  { after, last }: KeyRange,
  files: Files,
  options: ListOptions,
): Promise<Edges> {
  const needsOrder = (after ?? last) !== undefined;
  const guard = new PageGuard();
  const edges: Edges = {};
  const dates = new Map<number, Date>();
  let previous = after ?? '';
  let others = 0;
  let token: string | undefined;
  for (;;) {
    const start = token === undefined ? { StartAfter: after } : { ContinuationToken: token };
    const page = await withRetry(options, (attempt) =>
      api.list({ Prefix: api.prefix, ...start }, attempt),
    );
    const decode = keyDecoder(page);
    // Taken out, or the promises that brought the page would hold them until a full collection,
    // which costs a watcher 70 MB among 200,000 files.
    for (const entry of page.Contents?.splice(0) ?? []) {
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
      edges.first ??= key;
      if (last !== undefined && key > last) {
        edges.beyond ??= key;
        continue;
      }
      const path = key.slice(api.prefix.length);
      // A key that ends in a slash and holds data is listed, so that the engine reports it.
      if (path === '' || (entry.Size === 0 && path.endsWith('/'))) others += 1;
      else {
        const file = listedFile(listedInfo(path, entry, dates), options.known);
        files.set(file.path, file);
      }
    }
    if (!page.IsTruncated || edges.beyond !== undefined) return edges;
    token = page.NextContinuationToken;
    if (!token) throw incomplete('cut the listing short and gave no way to go on');
    guard.next(token, files.size + others);
  }
}

function listedInfo(
  path: string,
  { ETag, Size, LastModified }: ListEntry,
  dates: Map<number, Date>,
): RemoteFileInfo & { path: string } {
  // Some servers list milliseconds, but give whole seconds everywhere else.
  const second = Math.floor((LastModified?.getTime() || 0) / 1000);
  // A Date is larger than the rest of an entry, so files that were stored together share one.
  const lastModified = dates.get(second) ?? new Date(second * 1000);
  dates.set(second, lastModified);
  const sizeBytes = Number.isSafeInteger(Size) ? Size : undefined;
  return { path, lastModified, sizeBytes, revision: revisionOf(ETag) };
}

function incomplete(symptom: string): SyncError {
  return new SyncError(
    'LISTING_INCOMPLETE',
    `The S3 server ${symptom}. Check that it supports ListObjectsV2, and check any proxy.`,
  );
}
