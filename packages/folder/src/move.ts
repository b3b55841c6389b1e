import type { Stats } from 'node:fs';
import { lstat, rename, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { foldCase, remoteChanged } from '@cloud-sync/core/kit';
import type { Committer } from './committer.js';
import { notFound, unlessAbsent } from './errors.js';
import { confirmExpected } from './expected.js';
import { type Folders, parkingPlaceBeside } from './folders.js';
import { locate, type Place } from './locate.js';
import { describePlaced } from './revision.js';
import type { Root } from './root.js';

/** Deletes a file for good, and the folders that this leaves empty. */
export async function deleteFile(
  root: Root,
  committer: Committer,
  path: string,
  given: WriteOptions,
): Promise<void> {
  const seen = await locate(root, path);
  const options = seen.file ? await confirmExpected(seen, given) : given;
  await committer.commit({
    signal: options.signal,
    async apply(folders) {
      const place = await locate(root, path);
      if (place.file) {
        await confirmExpected(place, options);
        await unlessAbsent(unlink(place.absolute));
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
      return [source.file, await lstat(target.absolute)];
    },
  });
  return describePlaced(to, before, after);
}

/** Whether two paths are spellings of one name. Two hard links to one file are not. */
function isOneEntry(root: Root, a: Place, b: Place): boolean {
  if (a.path === b.path) return true;
  return root.foldsCase && foldCase(a.path) === foldCase(b.path) && a.file?.ino === b.file?.ino;
}

async function relocate(root: Root, folders: Folders, source: Place, target: Place): Promise<void> {
  const key = (path: string): string => (root.foldsCase ? foldCase(path) : path);
  const isAbove = (a: Place, b: Place): boolean => key(b.path).startsWith(`${key(a.path)}/`);
  const move = async (absolute: string, path: string): Promise<void> => {
    const place = await locate(root, path);
    if (place.file) throw remoteChanged(path);
    await folders.makeWayFor(place);
    await rename(absolute, place.absolute);
  };
  if (!isAbove(source, target) && !isAbove(target, source)) {
    await move(source.absolute, target.path);
  } else {
    // As from `x` to `x/y`: the file is in its own way, and has to step aside first.
    const outer = isAbove(source, target) ? source : target;
    const parked = join(root.path, parkingPlaceBeside(outer.path));
    await rename(source.absolute, parked);
    await move(parked, target.path).catch(async (error: unknown) => {
      await move(parked, source.path);
      throw error;
    });
  }
  await folders.prune(source.path);
}
