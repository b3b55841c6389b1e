import { isOutage } from '../errors/reactions.js';
import type { SyncError } from '../errors/sync-error.js';

const MOST_FAILURES_IN_A_ROW = 50;

/** Ends a run that has lost its service, instead of letting every file use up its retries. */
export class OutageWatch {
  #failuresInARow = 0;

  /** Throws `error` if it is one too many. */
  count(error: SyncError): void {
    if (isOutage(error) && ++this.#failuresInARow >= MOST_FAILURES_IN_A_ROW) throw error;
  }

  reset(): void {
    this.#failuresInARow = 0;
  }
}
