import type { StorageAdapter } from '../adapter/contract.js';
import { SyncError } from '../errors/sync-error.js';
import { MAX_BUFFERED_FILE_BYTES } from '../limits.js';

export function assertFitsInMemory(path: string, sizeBytes: number | undefined): void {
  if ((sizeBytes ?? 0) <= MAX_BUFFERED_FILE_BYTES) return;
  throw new SyncError(
    'LIMIT_EXCEEDED',
    `"${path}" is past the limit of 1 GiB a file on an adapter without streams. Ignore the file, or give the adapter uploadStream and downloadStream.`,
    { path },
  );
}

export function assertUploadable(adapter: StorageAdapter, path: string, sizeBytes: number): void {
  if (!adapter.uploadStream) assertFitsInMemory(path, sizeBytes);
  if (sizeBytes <= (adapter.maxFileBytes ?? Number.POSITIVE_INFINITY)) return;
  throw new SyncError(
    'LIMIT_EXCEEDED',
    `"${path}" is past the service's limit of ${adapter.maxFileBytes} bytes a file. Ignore or split it.`,
    { path },
  );
}
