import { createHash } from 'node:crypto';
import type { CallOptions, Download, DownloadOptions } from '@cloud-sync/core';
import {
  assertExpected,
  collectBytes,
  parentOf,
  remoteChanged,
  sha256Of,
  toSyncError,
} from '@cloud-sync/core/kit';
import { damaged, noSuchFile } from '../service/errors.js';
import { fileIdOf, type Item, infoOf } from '../service/item.js';
import { isAt, locate } from '../tree/locate.js';
import type { Remote } from '../tree/remote.js';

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
 * Drive names no version in a download, and can't pin one. The caller finds a change in between
 * by `info.sha256`; for a file without one, the body fails at its end.
 */
export async function downloadStream(
  remote: Remote,
  path: string,
  options: DownloadOptions,
): Promise<Download> {
  const { expected, offset = 0 } = options;
  const file = await findExpected(remote, path, options);
  if (!file) throw noSuchFile(path);
  const info = infoOf(path, file);
  assertExpected(path, expected, info);
  const { status, data } = await remote.api.media(file.id, path, offset, options);
  if (status === 404) throw noSuchFile(path);
  if (status === 416) throw remoteChanged(path);

  async function* read(file: Item): AsyncGenerator<Uint8Array> {
    // A proxy may answer a range with the whole file.
    let position = status === 206 ? offset : 0;
    const md5 = !file.sha256 && file.md5 && position === 0 ? createHash('md5') : undefined;
    try {
      for await (const chunk of data) {
        options.signal?.throwIfAborted();
        options.onActivity?.();
        md5?.update(chunk);
        const wanted = chunk.subarray(Math.max(0, offset - position));
        position += chunk.length;
        if (wanted.length > 0) yield wanted;
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      throw toSyncError(error, `download "${path}"`, path);
    }
    const isSound =
      position === (file.sizeBytes ?? position) && md5?.digest('hex') === (md5 && file.md5);
    if (isSound && (file.sha256 || md5)) return;
    if ((await remote.api.get(file.id, options))?.revision !== file.revision)
      throw remoteChanged(path);
    if (!isSound) throw damaged(path);
  }
  return { info, body: read(file) };
}

/** Saves the search when the version that the caller saw is still in its place. */
async function findExpected(
  remote: Remote,
  path: string,
  options: DownloadOptions,
): Promise<Item | undefined> {
  const id = fileIdOf(options.expected);
  if (id !== undefined && id === remote.memory.fileId(path)) {
    const roots = await remote.root.current(options);
    const file = await remote.api.get(id, options);
    const isUnchanged = file && file.revision === options.expected?.revision;
    if (isUnchanged && isAt(file, path, roots, remote.memory.folders(parentOf(path)))) return file;
  }
  const { file } = await locate(remote, path, options, { ids: [id] });
  if (!file) await remote.root.assertAlive(options);
  return file;
}
