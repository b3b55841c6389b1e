import type { Stats } from 'node:fs';
import { fsPromises } from '@cloud-sync/core/kit';
import { unlessUnsupported } from '../service/errors.js';

const SET_GROUP = 0o2000;
const UNCHANGED = -1;

/** The permission bits that are of use to someone who has to pass through these folders. */
export function opennessOf(folders: readonly Stats[]): number {
  // Windows has no such bits, and reports none that lets anybody into a folder.
  if (process.platform === 'win32') return 0o777;
  const lets = (search: number): boolean => folders.every(({ mode }) => mode & search);
  return 0o700 | (lets(0o011) ? 0o070 : 0) | (lets(0o001) ? 0o007 : 0);
}

/** Gives an incoming file the mode, owner and group of the file that it is about to replace. */
export async function keepRights(path: string, own: Stats, replaced: Stats): Promise<void> {
  if (own.uid !== replaced.uid || own.gid !== replaced.gid) {
    // Only root may give a file away, but anyone may pick one of their own groups.
    await fsPromises
      .lchown(path, isRoot() ? replaced.uid : UNCHANGED, replaced.gid)
      .catch(unlessUnsupported);
  }
  if (own.mode === replaced.mode) return;
  await fsPromises.chmod(path, replaced.mode & 0o777).catch(unlessUnsupported);
}

/** Gives a new entry the group that its folder hands down, and in a run as root, its owner too. */
export async function inheritOwner(path: string, folder: Stats): Promise<void> {
  const givesAway = isRoot() && folder.uid !== 0;
  if (!givesAway && !(folder.mode & SET_GROUP)) return;
  await fsPromises
    .lchown(path, givesAway ? folder.uid : UNCHANGED, folder.gid)
    .catch(unlessUnsupported);
}

function isRoot(): boolean {
  return process.geteuid?.() === 0;
}
