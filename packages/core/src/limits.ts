import { SyncError } from './errors/sync-error.js';

export const MiB = 1024 * 1024;
/** The most files that one synced folder may hold. */
export const MAX_FILES = 1_000_000;
/** An adapter without streams holds a whole file in memory. */
export const MAX_BUFFERED_FILE_BYTES = 1024 * MiB;
/** A larger file moves in parts and can be resumed. */
export const SMALL_FILE_BYTES = 4 * MiB;
/** A larger text is not merged. */
export const MAX_MERGE_BYTES = MiB;

/** The error for a folder that is past `MAX_FILES`. */
export function tooManyFiles(side: 'local' | 'remote'): SyncError {
  return new SyncError(
    'LIMIT_EXCEEDED',
    `The ${side} folder is past the limit of 1,000,000 files. Split it into several synced folders.`,
  );
}
