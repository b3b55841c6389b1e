import { createHash } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { CallOptions, Download, DownloadOptions, RemoteFileInfo } from '@cloud-sync/core';
import {
  collectBytes,
  fsPromises,
  hasChangeTime,
  remoteChanged,
  stampOf,
  systemCodeOf,
  whenFree,
} from '@cloud-sync/core/kit';
import { notFound, translate, unlessAbsent } from '../service/errors.js';
import { locate, type Place } from '../tree/locate.js';
import { describe, hasSameContent } from '../service/revision.js';
import type { Root } from '../tree/root.js';

const CHUNK_BYTES = 1024 * 1024;
const ATTEMPTS = 3;
// The file may have become a link or a pipe since it was looked at.
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Reads a whole file. */
export async function downloadFile(
  root: Root,
  path: string,
  options: CallOptions,
): Promise<Uint8Array> {
  const content = await readSteadily(await locate(root, path), (handle, stat) =>
    collectBytes(chunksOf(path, handle, stat, options)),
  );
  if (!content) throw notFound(path);
  return content;
}

/** Streams a file. It is opened by the first read, so a body that nobody reads holds nothing. */
export async function downloadStream(
  root: Root,
  path: string,
  options: DownloadOptions,
): Promise<Download> {
  const { file, absolute } = await locate(root, path);
  if (!file) throw notFound(path);
  const info = root.vetted(await describe(path, file));
  const wanted = options.expected?.revision;
  if (wanted && wanted !== stampOf(file)) throw remoteChanged(path);

  async function* body(seen: Stats): AsyncGenerator<Uint8Array> {
    const { signal } = options;
    let handle: FileHandle | undefined;
    // A reader that is cancelled may never come back to run the `finally` below.
    const close = (): void => void handle?.close().catch(() => {});
    signal?.addEventListener('abort', close, { once: true });
    try {
      handle = await openToRead(absolute, signal);
      if (!handle || stampOf(await handle.stat()) !== stampOf(seen)) throw remoteChanged(path);
      // Where a stamp can hide an edit, a hash that was remembered by it may be out of date.
      const claimed = options.offset || hasChangeTime(seen) ? undefined : options.expected?.sha256;
      const hash = createHash('sha256');
      for await (const chunk of chunksOf(path, handle, seen, options)) {
        if (claimed) hash.update(chunk);
        yield chunk;
      }
      if (claimed && claimed !== hash.digest('hex')) {
        root.misleading.add(stampOf(seen));
        throw remoteChanged(path);
      }
    } catch (error) {
      signal?.throwIfAborted();
      throw translate(error, `read "${path}"`, path);
    } finally {
      signal?.removeEventListener('abort', close);
      await handle?.close();
    }
  }
  return { info, body: body(file) };
}

/** Describes a file with its hash, or gives null if there is none. */
export async function hashFile(place: Place, options: CallOptions): Promise<RemoteFileInfo | null> {
  const info = await readSteadily(place, async (handle, stat) => {
    // First, so that the bytes are read after the last write that this revision could hide.
    const version = await describe(place.path, stat);
    const hash = createHash('sha256');
    for await (const chunk of chunksOf(place.path, handle, stat, options)) hash.update(chunk);
    return { ...version, sha256: hash.digest('hex') };
  });
  return info ?? null;
}

/** Runs `read` on the open file, and again if it changed meanwhile. Undefined if there is none. */
async function readSteadily<T>(
  { file, absolute }: Place,
  read: (handle: FileHandle, stat: Stats) => Promise<T>,
): Promise<T | undefined> {
  for (let attempt = 1; ; attempt++) {
    const handle = file && (await openToRead(absolute));
    if (!handle) return undefined;
    try {
      const stat = await handle.stat();
      return stat.isFile() ? await read(handle, stat) : undefined;
    } catch (error) {
      if (systemCodeOf(error) !== 'REMOTE_CHANGED' || attempt === ATTEMPTS) throw error;
    } finally {
      await handle.close();
    }
  }
}

function openToRead(absolute: string, signal?: AbortSignal): Promise<FileHandle | undefined> {
  return whenFree(() => unlessAbsent(fsPromises.open(absolute, READ_FLAGS)), signal);
}

/** Gives the last chunk only if the file is still as `seen`, so no mix of versions reads as whole. */
async function* chunksOf(
  path: string,
  handle: FileHandle,
  seen: Stats,
  { offset = 0, signal, onActivity }: DownloadOptions,
): AsyncGenerator<Uint8Array> {
  for (let position = offset; position < seen.size; ) {
    signal?.throwIfAborted();
    const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, seen.size - position));
    const { bytesRead } = await handle.read(chunk, 0, chunk.length, position);
    position += bytesRead;
    if (bytesRead === 0 || (position === seen.size && !isIntact(seen, await handle.stat()))) {
      throw remoteChanged(path);
    }
    onActivity?.();
    yield chunk.subarray(0, bytesRead);
  }
}

function isIntact(seen: Stats, now: Stats): boolean {
  // A file that was replaced whole has lost its name, but what is open of it is still one version.
  // And the change time of a file with several names moves whenever one of them does.
  const mayBeRenamed = now.nlink !== 1 || seen.nlink !== 1;
  return mayBeRenamed ? hasSameContent(seen, now) : stampOf(seen) === stampOf(now);
}
