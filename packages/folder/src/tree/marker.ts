import { constants } from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPromises, STATE_FOLDER, sha256Of, whenFree } from '@cloud-sync/core/kit';
import { isRefused, rootNotFound, unlessAbsent } from '../service/errors.js';
import { finalPathOf } from './overlap.js';

/** What tells one remote directory from another. */
export interface Sighting {
  /** Its real path. */
  path: string;
  device: number;
  inode: number;
  bornMs: number;
  /** The hash of its marker, which a copy shares. */
  marker?: string;
  /** When the marker was made and last changed, which a copy does not share. */
  markedAt?: string;
}

/** The folder that holds the marker and the lock. */
export function stateFolderOf(root: string): string {
  return join(root, STATE_FOLDER, 'remote');
}

/** Describes the directory at `root`, or gives undefined if there is none. */
export async function sight(root: string): Promise<Sighting | undefined> {
  const found = await unlessAbsent(fsPromises.stat(root));
  if (!found) return undefined;
  if (!found.isDirectory()) throw rootNotFound(root, 'is a file');
  const mark = await unlessAbsent(readMarker(root)).catch((error: unknown) => {
    if (!isRefused(error)) throw error;
  });
  const { dev: device, ino: inode, birthtimeMs: bornMs } = found;
  return { path: await finalPathOf(root), device, inode, bornMs, ...mark };
}

/** Whether two sightings are of one directory, wherever its disk was mounted. */
export function isSameDirectory(a: Sighting, b: Sighting): boolean {
  // The roots of all disks of one kind share a number, and FAT deals new ones at each mount.
  const isOneFolder = a.inode === b.inode && a.bornMs === b.bornMs && a.bornMs > 0;
  return isOneFolder || (a.markedAt !== undefined && a.markedAt === b.markedAt);
}

async function readMarker(root: string): Promise<Pick<Sighting, 'marker' | 'markedAt'>> {
  const folder = stateFolderOf(root);
  for (const step of [dirname(folder), folder]) {
    if (!(await fsPromises.lstat(step)).isDirectory()) return {};
  }
  const file = join(folder, 'marker');
  const found = await fsPromises.lstat(file);
  if (!found.isFile()) return {};
  const flag = constants.O_RDONLY | constants.O_NOFOLLOW;
  const text = await whenFree(() => fsPromises.readFile(file, { flag }));
  return { marker: sha256Of(text).slice(0, 32), markedAt: `${found.birthtimeMs}:${found.ctimeMs}` };
}
