import { createHash } from 'node:crypto';
import type { RemoteFileInfo, UploadOptions } from '@cloud-sync/core';
import { assertExpected, nameOf, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import type { Write } from '../service/api.js';
import { damaged } from '../service/errors.js';
import { fileIdOf, type Item, infoOf } from '../service/item.js';
import { type Location, locate } from '../tree/locate.js';
import { assertNothingOverwritten } from './overwritten.js';
import type { Remote } from '../tree/remote.js';

/** One upload, whichever way its bytes travel. */
export interface Upload {
  remote: Remote;
  path: string;
  sha256: string;
  sizeBytes: number;
  /** The content, if it is all in memory. */
  bytes?: Uint8Array;
  options: UploadOptions;
}

/** A file to replace, or the folder in which to create one. */
export type Target = { file: Item; parentId?: never } | { parentId: string; file?: never };

/**
 * Checks `expected` and finds where the content goes. Gives the version instead if an earlier
 * attempt, whose reply was lost, has already stored it. `earlier` is what a saved
 * session aimed at.
 */
export async function aim(
  upload: Upload,
  earlier: { newId?: string; parentId?: string } = {},
): Promise<Target | RemoteFileInfo> {
  const { remote, path, options } = upload;
  const own = [earlier.newId, remote.creator.claimed(path)];
  const { file, parents } = await look(upload, own, earlier.parentId);
  if (file) remote.creator.release(path);
  if (file && own.includes(file.id) && holdsContent(file, upload)) return record(upload, file);
  assertExpected(path, options.expected, file ? infoOf(path, file) : null);
  if (file) return { file };
  const parent = parents.find(({ id }) => id === earlier.parentId) ?? parents[0];
  return { parentId: parent?.id ?? (await remote.folders.ensureAbove(path, options)) };
}

/** Checks that a target still holds, as the last step before a long upload commits. */
export async function recheck(upload: Upload, target: Target): Promise<void> {
  const { file, parents } = await look(upload, [target.file?.id], target.parentId);
  assertExpected(upload.path, upload.options.expected, file ? infoOf(upload.path, file) : null);
  const holds = file
    ? file.id === target.file?.id
    : parents.some(({ id }) => id === target.parentId);
  if (!holds) throw await overtaken(upload);
}

export function writeOf({ path, options }: Upload, { file, parentId }: Target): Write {
  // An update names nothing, so a file that the Dart library stored stays where Dart finds it.
  const place = parentId === undefined ? {} : { name: nameOf(path), parents: [parentId] };
  const metadata = { ...place, modifiedTime: options.lastModified?.toISOString() };
  return { doing: `upload "${path}"`, path, fileId: file?.id, metadata };
}

/** Checks what Drive made of an upload. `stored` is null if the target was gone. */
export async function settle(
  upload: Upload,
  target: Target,
  stored: Item | null,
): Promise<RemoteFileInfo> {
  const { remote, path, options } = upload;
  if (!stored) throw await overtaken(upload);
  const withdraw = async (): Promise<void> => {
    if (target.file) return;
    await withRetry(options, (attempt) => remote.api.remove(stored.id, path, attempt));
    remote.memory.removed(path, stored.id);
  };
  // Drive accepts a write into the trash, where it would vanish after 30 days.
  if (stored.trashed) {
    await withdraw();
    throw await overtaken(upload);
  }
  if (holdsContent(stored, upload) === false || stored.sizeBytes !== upload.sizeBytes) {
    await withdraw();
    throw damaged(path);
  }
  const info = record(upload, stored);
  if (target.file) {
    if (options.expected)
      await assertNothingOverwritten(remote.api, path, target.file, stored, options);
    return info;
  }
  // Drive lets two devices create one name. The older file wins; the other device has a conflict.
  const { file } = await locate(remote, path, options, { fresh: stored });
  if (!file || file.id === stored.id) return info;
  await withdraw();
  throw remoteChanged(path);
}

function look(
  { remote, path, options }: Upload,
  ids: ReadonlyArray<string | undefined>,
  parentId: string | undefined,
): Promise<Location> {
  return locate(remote, path, options, { ids: [...ids, fileIdOf(options.expected)], parentId });
}

function record({ remote, path, sha256 }: Upload, stored: Item): RemoteFileInfo {
  remote.memory.wrote(path, stored);
  return { ...infoOf(path, stored), sha256 };
}

/** Gives undefined if Drive has no hash to compare. */
function holdsContent(file: Item, { sha256, bytes }: Upload): boolean | undefined {
  if (file.sha256) return file.sha256 === sha256;
  if (file.md5 && bytes) return file.md5 === createHash('md5').update(bytes).digest('hex');
  return undefined;
}

async function overtaken({ remote, path, options }: Upload): Promise<Error> {
  await remote.root.assertAlive(options);
  return remoteChanged(path);
}
