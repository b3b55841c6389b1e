import { resolve } from 'node:path';
import { SyncError } from '@cloud-sync/core';

/** Options of `FolderAdapter`. */
export interface FolderAdapterOptions {
  /** The directory that is the remote. It may be relative, a link, or not there yet. */
  path: string;
}

/** Checks the options, and gives the absolute path, which a later `chdir` can't move. */
export function rootPathOf(options: FolderAdapterOptions | undefined): string {
  const path: unknown = options?.path;
  if (typeof path === 'string' && path.trim() !== '' && !path.includes('\0')) return resolve(path);
  throw new SyncError(
    'INVALID_OPTION',
    `path ${typeof path === 'string' ? JSON.stringify(path) : `of type ${typeof path}`} names no folder. Write new FolderAdapter({ path: '/mnt/nas/notes' }).`,
  );
}
