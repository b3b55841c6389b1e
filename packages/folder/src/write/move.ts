import type { Stats } from 'node:fs';
import { join } from 'node:path';
import type { CallOptions, RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { foldCase, fsPromises, parentOf, parkingName, remoteChanged } from '@cloud-sync/core/kit';
import type { Committer } from './committer.js';
import { notFound, unlessAbsent, unusablePath } from '../service/errors.js';
import { confirmExpected, confirmOverwrite } from './expected.js';
import type { Folders } from '../tree/folders.js';
import { locate, type Place } from '../tree/locate.js';
import { describePlaced } from '../service/revision.js';
import type { Root } from '../tree/root.js';

/** Deletes a file for good, and the folders that this leaves empty. */
export async function deleteFile(
  root: Root,
  committer: Committer,
  path: string,
  given: WriteOptions,
): Promise<void> {
  const seen = await locate(root, path);
  const options = seen.file ? await confirmOverwrite(root, seen, given) : given;
  await committer.commit({
    signal: options.signal,
    async apply(folders) {
      const place = await locate(root, path);
      if (place.file) {
        await confirmExpected(place, options);
        await unlessAbsent(fsPromises.unlink(place.absolute));
      }
      // Also if the file is gone, which finishes a delete that died half way.
      await folders.prune(place.missingFolders[0] ?? path);
    },
  });
}

/** Renames a file, and removes the folders that this leaves empty. */
export async function moveFile(
  root: Root,
  committer: Committer,
  { from, to }: { from: string; to: string },
  given: WriteOptions,
): Promise<RemoteFileInfo> {
  const options = await confirmExpected(await locate(root, from), given);
  root.noteSynced(to);
  const [before, after] = await committer.commit({
    signal: options.signal,
    async apply(folders): Promise<[Stats, Stats]> {
      const source = await locate(root, from);
      await confirmExpected(source, options);
      if (!source.file) throw notFound(from);
      const target = await locate(root, to);
      if (!target.file) await relocate(root, folders, source, target);
      else if (!isOneEntry(root, source, target)) throw remoteChanged(to);
      await folders.respell(to, !target.file);
      return [source.file, await fsPromises.lstat(target.absolute)];
    },
  });
  return describePlaced(to, before, after);
}

/** Renames a folder, which keeps its rights and its files' revisions. */
export function moveFolder(
  root: Root,
  committer: Committer,
  { from, to }: { from: string; to: string },
  { signal }: CallOptions,
): Promise<void> {
  return committer.commit({
    signal,
    async apply(folders) {
      const [source, target] = [await locate(root, from), await locate(root, to)];
      if (!source.folder) throw notFound(from);
      if (isAbove(root, source, target)) throw unusablePath(to, `it lies in "${from}"`);
      if (isOneEntry(root, source, target)) return folders.respell(to, false);
      if (target.file || target.blockedBy) throw remoteChanged(to);
      if (target.folder && !(await folders.removeIfNoFiles(to))) throw remoteChanged(to);
      await folders.makeWayFor({ ...target, folder: undefined }, source.foldersAbove);
      await fsPromises.rename(source.absolute, target.absolute);
      await folders.respell(to, true);
      await folders.prune(from);
    },
  });
}

function isAbove(root: Root, a: Place, b: Place): boolean {
  const key = (path: string): string => (root.foldsCase ? foldCase(path) : path);
  return key(b.path).startsWith(`${key(a.path)}/`);
}

/** Whether two paths are spellings of one name. Two hard links to one file are not. */
function isOneEntry(root: Root, a: Place, b: Place): boolean {
  if (a.path === b.path) return true;
  const isOneNumber = (a.file ?? a.folder)?.ino === (b.file ?? b.folder)?.ino;
  return root.foldsCase && foldCase(a.path) === foldCase(b.path) && isOneNumber;
}

async function relocate(root: Root, folders: Folders, source: Place, target: Place): Promise<void> {
  const move = async (absolute: string, path: string): Promise<void> => {
    const place = await locate(root, path);
    if (place.file) throw remoteChanged(path);
    await folders.makeWayFor(place, source.foldersAbove);
    await fsPromises.rename(absolute, place.absolute);
  };
  if (!isAbove(root, source, target) && !isAbove(root, target, source)) {
    await move(source.absolute, target.path);
  } else {
    // As from `x` to `x/y`: the file is in its own way, and has to step aside first.
    const outer = isAbove(root, source, target) ? source : target;
    const parked = join(root.path, parentOf(outer.path), parkingName());
    await fsPromises.rename(source.absolute, parked);
    await move(parked, target.path).catch(async (error: unknown) => {
      await move(parked, source.path);
      throw error;
    });
  }
  await folders.prune(source.path);
}
