import type { StorageAdapter } from '../adapter/contract.js';
import { SyncError } from '../errors/sync-error.js';
import { MAX_BUFFERED_FILE_BYTES } from '../limits.js';
import type { LocalContext } from '../local/scan.js';
import type { Requester } from './requester.js';
import type { Traffic } from './traffic.js';

/** What a transfer works with. */
export interface TransferContext extends LocalContext {
  adapter: StorageAdapter;
  remoteId: string;
  requester: Requester;
  traffic: Traffic;
}

/** Hears how many bytes of one file have moved so far. */
export type OnBytes = (soFar: number) => void;

export function assertFitsInMemory(path: string, sizeBytes: number | undefined): void {
  if ((sizeBytes ?? 0) <= MAX_BUFFERED_FILE_BYTES) return;
  throw new SyncError(
    'LIMIT_EXCEEDED',
    `"${path}" is past the limit of 1 GiB a file on an adapter without streams. Ignore the file, or give the adapter uploadStream and downloadStream.`,
    { path },
  );
}
