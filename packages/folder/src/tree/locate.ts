import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { SyncError } from '@cloud-sync/core';
import {
  diskNameProblem,
  EVICTED_REASON,
  foldersAbove,
  fsPromises,
  stubOf,
  unsafePathReason,
} from '@cloud-sync/core/kit';
import { unlessAbsent, unusablePath } from '../service/errors.js';
import type { Root } from './root.js';

/** What is at a path in the remote folder. */
export interface Place {
  /** The path, relative to the remote folder. */
  path: string;
  /** The same as an absolute path. */
  absolute: string;
  /** The plain file that is there. */
  file?: Stats;
  /** The folder that is there. */
  folder?: Stats;
  /** The folders above the path that exist, outermost first, without the root. */
  foldersAbove: Stats[];
  /** The folders above the path that do not exist, outermost first. */
  missingFolders: string[];
  /** The file that is where the first of those would be. */
  blockedBy?: string;
}

/** Rejects if the file that `place` lacks may only have been evicted, so that it is not deleted. */
export async function assertNotEvicted(root: Root, { path }: Place): Promise<void> {
  const stub = await fsPromises.lstat(join(root.path, stubOf(path))).catch(() => undefined);
  if (!stub) return;
  throw new SyncError(
    'IO_ERROR',
    `"${path}" can't be read in the remote folder: ${EVICTED_REASON}.`,
    { path },
  );
}

/** Says why the remote folder can't hold a path, or gives undefined if it can. */
export function problemWith(path: string): string | undefined {
  return unsafePathReason(path) ?? diskNameProblem(path, process.platform);
}

/** Throws `INVALID_NAME` for a path that could leave the root or reach the adapter's own files. */
function assertUsable(path: string): void {
  const problem = problemWith(path);
  if (problem) throw unusablePath(path, problem);
}

/**
 * Looks at a path one name at a time, so as never to pass through a link. Rejects if a link or a
 * special file is on the way: to call the path absent would read as a delete.
 */
export async function locate(root: Root, path: string): Promise<Place> {
  assertUsable(path);
  const look = async (step: string): Promise<Stats | undefined> => {
    const found = await unlessAbsent(fsPromises.lstat(join(root.path, step)));
    if (!found || found.isFile() || found.isDirectory()) return found;
    throw unusablePath(
      path,
      `"${step}" is ${found.isSymbolicLink() ? 'a link' : 'a special file'}`,
    );
  };
  const absolute = join(root.path, path);
  const folders = foldersAbove(path);
  const place: Place = { path, absolute, foldersAbove: [], missingFolders: [] };
  for (const [depth, folder] of folders.entries()) {
    const found = await look(folder);
    if (!found?.isDirectory()) {
      return { ...place, missingFolders: folders.slice(depth), blockedBy: found && folder };
    }
    place.foldersAbove.push(found);
  }
  const found = await look(path);
  return found?.isFile() ? { ...place, file: found } : { ...place, folder: found };
}
