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
import { fileIdOf, type Item, infoOf, isSameState } from '../service/item.js';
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
  const entry = remote.catalog.fileAt(path);
  const listed = entry?.revision === expected?.revision ? entry : undefined;
  const isUnchecked = listed !== undefined && offset === 0 && needsNoLook(remote, listed);
  const file = isUnchecked ? listed : await lookAt(remote, path, listed, options);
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
    const isHashedByCaller = Boolean(sha256) && !isUnchecked;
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

/**
 * A look before each file would double the cost of a bulk download. Without it, a file that has
 * just been trashed still comes down, and goes again with the next read of the feed.
 */
function needsNoLook({ run }: Remote, { sizeBytes = Infinity, sha256, md5 }: Item): boolean {
  const canBeVerified = sizeBytes <= MAX_UNCHECKED_BYTES && Boolean(sha256 ?? md5);
  return canBeVerified && run.countTowardsBulk('download');
}

/** Saves the search when the version that the caller saw is still in its place. */
async function lookAt(
  remote: Remote,
  path: string,
  listed: Item | undefined,
  options: DownloadOptions,
): Promise<Item | undefined> {
  const now = listed && (await remote.api.get(listed.id, options));
  if (now && isSameState(now, listed)) return now;
  return findFile(remote, path, options, fileIdOf(options.expected));
}
