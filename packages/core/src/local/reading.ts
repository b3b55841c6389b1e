import { createHash, type Hash } from 'node:crypto';
import { SyncError } from '../errors/sync-error.js';
import { systemCodeOf } from '../errors/translate.js';
import { MiB } from '../limits.js';
import type { LocalFile } from '../plan/model.js';
import { sha256Of } from '../util/bytes.js';
import { stampOf } from './stamp.js';
import type { LocalStore, StoreEntry, StoreReader } from './store.js';
import { readFully } from './store-files.js';

type Seen = Pick<LocalFile, 'path' | 'stamp' | 'isGrowing'>;

export function localChanged(path: string): SyncError {
  return new SyncError(
    'LOCAL_CHANGED',
    `"${path}" changed locally during the run, so it was left alone. Sync again.`,
    { path },
  );
}

/**
 * Throws `LOCAL_CHANGED` unless the file still has the stamp that it was seen with. A growing file
 * never has; for it, the hash of what is read shows whether that part stood still.
 */
export function assertUnchanged(store: LocalStore, { path, stamp, isGrowing }: Seen): StoreEntry {
  const entry = store.stat(path);
  if (entry?.kind !== 'file' || (stampOf(entry) !== stamp && !isGrowing)) throw localChanged(path);
  return entry;
}

/** Gives `use` a function that fills a buffer from the file, which must be long enough. */
export async function withReader<T>(
  store: LocalStore,
  path: string,
  use: (
    fill: (buffer: Uint8Array, position: number) => Promise<void>,
    reader: StoreReader,
  ) => Promise<T>,
): Promise<T> {
  const asChange = (error: unknown): never => {
    const isReplaced = /^(ENOENT|ENOTDIR|ELOOP|EISDIR)$/.test(systemCodeOf(error) ?? '');
    throw isReplaced ? localChanged(path) : error;
  };
  const reader: StoreReader = await store.openRead(path).catch(asChange);
  try {
    return await use(async (buffer, position) => {
      const count = await readFully(reader, buffer, position).catch(asChange);
      if (count < buffer.length) throw localChanged(path);
    }, reader);
  } finally {
    await reader.close();
  }
}

interface HashOptions {
  /** Must be done with the chunk when it resolves. */
  onChunk?: (chunk: Uint8Array) => Promise<void>;
  /** Also makes what was hashed survive a power cut. */
  flush?: boolean;
  /** Default: `sha256`. */
  algorithm?: string;
}

/** Hashes the first `sizeBytes` of a file. */
export function hashOfFile(
  store: LocalStore,
  { path, sizeBytes }: Pick<LocalFile, 'path' | 'sizeBytes'>,
  signal: AbortSignal,
  { onChunk, flush, algorithm = 'sha256' }: HashOptions = {},
): Promise<Hash> {
  return withReader(store, path, async (fill, reader) => {
    const hash = createHash(algorithm);
    // One half is read into while the other is hashed.
    const buffer = Buffer.allocUnsafe(Math.min(sizeBytes, 2 * MiB));
    let chunk = buffer.subarray(0, 0);
    const take = async (): Promise<void> => {
      if (chunk.length === 0) return;
      hash.update(chunk);
      await onChunk?.(chunk);
    };
    for (let position = 0; position < sizeBytes; position += MiB) {
      signal.throwIfAborted();
      const start = position % (2 * MiB);
      const next = buffer.subarray(start, start + Math.min(MiB, sizeBytes - position));
      const reading = fill(next, position);
      // The file must not be closed under a read.
      if (position > 0) await Promise.all([reading, take()]).finally(() => reading);
      else await reading;
      chunk = next;
    }
    await take();
    if (flush) await reader.flush();
    return hash;
  });
}

/** Reads a file into memory, provided that it is still the content that was planned with. */
export async function readContent(store: LocalStore, file: LocalFile): Promise<Uint8Array> {
  // Not from the shared pool: an adapter that hands on `content.buffer` must get this file alone.
  const content = Buffer.allocUnsafeSlow(file.sizeBytes);
  await withReader(store, file.path, (fill) => fill(content, 0));
  assertUnchanged(store, file);
  if (sha256Of(content) !== file.sha256) throw localChanged(file.path);
  return content;
}
