import { setTimeout as sleep } from 'node:timers/promises';
import { isInUse } from './translate.js';

/** About two seconds in all. A scanner or an indexer mostly lets go within a fraction of that. */
const WAITS_MS = [10, 20, 40, 80, 150, 200, 300, 400, 400, 400];

/** So that one change inside another does not multiply the wait. */
const outwaited = new WeakSet<object>();

/**
 * Makes a change to a file, and tries again for a moment while another program has the file open.
 * `change` must take its last look at the file each time, since that program may have written it.
 */
export async function whenFree<T>(change: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let tries = 0; ; tries++) {
    const waitMs = WAITS_MS[tries];
    try {
      return await change();
    } catch (error) {
      if (!isInUse(error) || outwaited.has(error as object)) throw error;
      if (waitMs === undefined) {
        outwaited.add(error as object);
        throw error;
      }
    }
    await sleep(waitMs);
    signal?.throwIfAborted();
  }
}
