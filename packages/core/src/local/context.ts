import type { Clock } from '../util/clock.js';
import type { LocalStore } from './store.js';

/** What work on the local folder needs. */
export interface LocalContext {
  store: LocalStore;
  clock: Clock;
  signal: AbortSignal;
}
