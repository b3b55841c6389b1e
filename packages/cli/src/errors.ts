import { SyncError } from '@cloud-sync/core';

/** The user, or the system, has asked the command to end. */
export class Interrupted extends Error {
  constructor(readonly exitCode = 130) {
    super('Stopped. Run it again to finish.');
  }
}

/** The command line is wrong. The message says how to write it. */
export function usageError(message: string): SyncError {
  return new SyncError('INVALID_OPTION', message);
}
