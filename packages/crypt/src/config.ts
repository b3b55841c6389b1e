import { type StorageAdapter, SyncError } from '@cloud-sync/core';
import { fieldOf } from '@cloud-sync/core/kit';

/** Options of `EncryptedAdapter`. */
export interface EncryptedAdapterOptions {
  /** Stores the encrypted files. Any adapter will do. */
  adapter: StorageAdapter;
  /** The same on every device. Without it nobody can read the files, and it can't be reset. */
  password: string;
}

const METHODS = ['ensureFolder', 'listFiles', 'uploadFile', 'downloadFile', 'deleteFile'];
/** gocryptfs reads no longer password. */
const MAX_PASSWORD_BYTES = 2048;

export function checkedAdapter(adapter: StorageAdapter | undefined): StorageAdapter {
  const missing = METHODS.filter((name) => typeof fieldOf(adapter, name) !== 'function');
  if (adapter && missing.length === 0) return adapter;
  throw new SyncError(
    'INVALID_OPTION',
    `The adapter to encrypt for lacks ${missing.join(', ')}. Write new EncryptedAdapter({ adapter, password }).`,
  );
}

export function checkedPassword(password: unknown): string {
  if (typeof password === 'string' && password !== '' && !/[\n\p{Surrogate}]/u.test(password)) {
    if (Buffer.byteLength(password) <= MAX_PASSWORD_BYTES) return password;
  }
  throw new SyncError(
    'INVALID_OPTION',
    'The password is missing, or is not one that gocryptfs could take. Give one line of text, of 1 to 2,048 bytes, with no line break at its end.',
  );
}
