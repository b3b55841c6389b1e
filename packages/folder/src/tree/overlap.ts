import { basename, dirname, join, resolve } from 'node:path';
import { SyncError } from '@cloud-sync/core';
import { foldCase, foldsCase, fsPromises, realPathOf } from '@cloud-sync/core/kit';
import { unlessAbsent } from '../service/errors.js';

const MAX_LINKS = 40;

/** Like `realpath`, also for a path that does not exist yet and for a link to such a path. */
export async function finalPathOf(path: string, linksLeft = MAX_LINKS): Promise<string> {
  const real = await unlessAbsent(realPathOf(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const parent = await finalPathOf(dirname(path), linksLeft);
  const here = join(parent, basename(path));
  const target = linksLeft > 0 ? await fsPromises.readlink(here).catch(() => undefined) : undefined;
  return target === undefined ? here : finalPathOf(resolve(parent, target), linksLeft - 1);
}

/** Rejects if either folder lies in the other: each run would then sync its own output. */
export async function assertApart(localPath: string, remotePath: string): Promise<void> {
  const local = await finalPathOf(resolve(localPath));
  const remote = await finalPathOf(remotePath);
  if (!(await contains(local, remote)) && !(await contains(remote, local))) return;
  throw new SyncError(
    'INVALID_LOCAL_PATH',
    `localPath "${localPath}" and the remote folder "${remotePath}" overlap. Choose two folders of which neither contains the other.`,
  );
}

async function contains(outer: string, inner: string): Promise<boolean> {
  const identity = await identityOf(outer);
  for (let folder = inner; ; folder = dirname(folder)) {
    if (folder === outer || (await identityOf(folder)) === identity) return true;
    if (dirname(folder) === folder) return false;
  }
}

/** One text for a folder under all its names, which bind mounts and folded case multiply. */
async function identityOf(folder: string): Promise<string> {
  let existing = folder;
  let found = await unlessAbsent(fsPromises.stat(existing, { bigint: true }));
  while (!found && dirname(existing) !== existing) {
    existing = dirname(existing);
    found = await unlessAbsent(fsPromises.stat(existing, { bigint: true }));
  }
  // Some network disks give every file the number 0.
  if (!found?.ino) return folder;
  const rest = folder.slice(existing.length);
  return `${found.dev}:${found.ino}:${rest && (await foldsCase(existing)) ? foldCase(rest) : rest}`;
}
