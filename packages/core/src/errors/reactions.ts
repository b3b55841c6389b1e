import type { SyncFault } from '../types.js';
import type { SyncError } from './sync-error.js';

/** The run's picture of a file is out of date: repeating the request can't help, but a new plan can. */
export function callsForNewPlan({ code }: SyncError): boolean {
  return (
    code === 'REMOTE_CHANGED' ||
    code === 'LOCAL_CHANGED' ||
    code === 'NOT_FOUND' ||
    code === 'CHECKSUM_MISMATCH'
  );
}

/** Every other file would fail in the same way. */
export function stopsRun({ code }: SyncError): boolean {
  return (
    code === 'AUTH_FAILED' ||
    code === 'INSUFFICIENT_SCOPE' ||
    code === 'QUOTA_EXCEEDED' ||
    code === 'REMOTE_NOT_FOUND'
  );
}

/** The service can't be reached or won't serve. One file may be unlucky; many in a row are not. */
export function isOutage({ code }: SyncError | SyncFault): boolean {
  return (
    code === 'NETWORK' || code === 'TIMEOUT' || code === 'UNAVAILABLE' || code === 'RATE_LIMITED'
  );
}

/** An error as plain data. */
export function faultOf({ code, message, retryable, path }: SyncError, about = path): SyncFault {
  return { ...(about === undefined ? {} : { path: about }), code, message, retryable };
}
