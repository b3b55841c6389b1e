import type { Stats } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { diskNameProblem, foldersAbove, unsafePathReason } from '@cloud-sync/core/kit';
import { unlessAbsent, unusablePath } from './errors.js';
import type { Root } from './root.js';

/** What is at a path in the remote folder. */
export interface Place {
  /** The path, relative to the remote folder. */
  path: string;
  /** The same as an absolute path. */
  absolute: string;
  /** The plain file that is there. */
  file?: Stats;
  /** True if a folder is there. */
  isFolder?: boolean;
  /** The folders above the path that do not exist, outermost first. */
  missingFolders: string[];
  /** The file that is where the first of those would be. */
  blockedBy?: string;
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
    const found = await unlessAbsent(lstat(join(root.path, step)));
    if (!found || found.isFile() || found.isDirectory()) return found;
    throw unusablePath(
      path,
      `"${step}" is ${found.isSymbolicLink() ? 'a link' : 'a special file'}`,
    );
  };
  const absolute = join(root.path, path);
  const folders = foldersAbove(path);
  for (const [depth, folder] of folders.entries()) {
    const found = await look(folder);
    if (found?.isDirectory()) continue;
    return { path, absolute, missingFolders: folders.slice(depth), blockedBy: found && folder };
  }
  const found = await look(path);
  const file = found?.isFile() ? found : undefined;
  return { path, absolute, missingFolders: [], file, isFolder: found?.isDirectory() };
}
