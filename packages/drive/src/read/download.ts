import { createHash } from 'node:crypto';
import type { CallOptions, Download, DownloadOptions } from '@cloud-sync/core';
import {
  assertExpected,
  collectBytes,
  remoteChanged,
  sha256Of,
  toSyncError,
} from '@cloud-sync/core/kit';
import { damaged, noSuchFile } from '../service/errors.js';
import { fileIdOf, type Item, infoOf } from '../service/item.js';
import type { Remote } from '../tree/remote.js';
import { findFile } from './stat.js';

/** Up to this size, to fetch a changed file in vain costs less than to look at every file first. */
const MAX_UNCHECKED_BYTES = 8 * 1024 * 1024;

export async function downloadFile(
  remote: Remote,
  path: string,
  options: CallOptions,
): Promise<Uint8Array> {
  const { info, body } = await downloadStream(remote, path, options);
  const bytes = await collectBytes(body);
  if (info.sha256 && info.sha256 !== sha256Of(bytes)) throw damaged(path);
  return bytes;
}

/**
 * Drive names no version in a download, and can't pin one. The body fails if it is not the version
 * that was listed. After a fresh look, that check is left to the caller if `info.sha256` allows it.
 */
export async function downloadStream(
  remote: Remote,
  path: string,
  options: DownloadOptions,
): Promise<Download> {
  const { expected, offset = 0 } = options;
  const listed = offset === 0 ? asListed(remote, path, options) : undefined;
  const file = listed ?? (await findFile(remote, path, options, fileIdOf(expected)));
  if (!file) throw noSuchFile(path);
  const info = infoOf(path, file);
  assertExpected(path, expected, info);
  const { status, data } = await remote.api.media(file.id, path, offset, options);
  if (status === 404 || status === 416) {
    remote.catalog.doubt(file.id, path);
    throw status === 404 ? noSuchFile(path) : remoteChanged(path);
  }

  async function* read({ id, revision, sizeBytes, sha256, md5 }: Item): AsyncGenerator<Uint8Array> {
    // A proxy may answer a range with the whole file.
    let position = status === 206 ? offset : 0;
    const isHashedByCaller = Boolean(sha256) && !listed;
    const isHashedHere = !isHashedByCaller && position === 0 && Boolean(sha256 ?? md5);
    const hash = isHashedHere ? createHash(sha256 ? 'sha256' : 'md5') : undefined;
    try {
      for await (const chunk of data) {
        options.signal?.throwIfAborted();
        options.onActivity?.();
        hash?.update(chunk);
        const wanted = chunk.subarray(Math.max(0, offset - position));
        position += chunk.length;
        if (position > (sizeBytes ?? position)) break;
        if (wanted.length > 0) yield wanted;
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      throw toSyncError(error, `download "${path}"`, path);
    }
    const isSound =
      position === (sizeBytes ?? position) && (!hash || hash.digest('hex') === (sha256 ?? md5));
    if (isSound && (isHashedByCaller || isHashedHere)) return;
    if ((await remote.api.get(id, options))?.revision !== revision) {
      remote.catalog.doubt(id, path);
      throw remoteChanged(path);
    }
    if (!isSound) throw damaged(path);
  }
  return { info, body: read(file) };
}

/** Gives the version that the caller saw, if it is small and a hash can vouch for its bytes. */
function asListed({ catalog }: Remote, path: string, options: DownloadOptions): Item | undefined {
  const file = catalog.fileAt(path);
  if (!file || file.revision !== options.expected?.revision) return undefined;
  const isSmall = file.sizeBytes !== undefined && file.sizeBytes <= MAX_UNCHECKED_BYTES;
  return isSmall && (file.sha256 ?? file.md5) ? file : undefined;
}
