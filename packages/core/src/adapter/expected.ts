import { SyncError } from '../errors/sync-error.js';
import type { RemoteFileInfo } from './contract.js';

/**
 * Throws `REMOTE_CHANGED` unless `actual` is what a write expects: see `WriteOptions.expected`.
 * Two versions that share neither a revision nor a hash count as different.
 */
export function assertExpected(
  path: string,
  expected: RemoteFileInfo | null | undefined,
  actual: RemoteFileInfo | null,
): void {
  if (expected === undefined) return;
  const holds = expected && actual ? isSameVersion(expected, actual) : expected === actual;
  if (!holds) throw remoteChanged(path);
}

/** The error for a write whose condition failed. The engine answers it by planning again. */
export function remoteChanged(path: string): SyncError {
  return new SyncError(
    'REMOTE_CHANGED',
    `"${path}" changed on the remote during the run, so it was left alone. Sync again.`,
    { path },
  );
}

export function isSameVersion(a: RemoteFileInfo, b: RemoteFileInfo): boolean {
  if (a.revision && a.revision === b.revision) return true;
  return Boolean(a.sha256) && a.sha256?.toLowerCase() === b.sha256?.toLowerCase();
}
