import { Semaphore } from '../util/semaphore.js';

/**
 * Opening every connection at once is hard on a service. It also shows V8 a collection in which all
 * request objects survive, after which it treats them as long-lived and the heap grows by half.
 */
const FIRST_SLOTS = 16;

/** Bounds the requests in flight. The bound halves when the service throttles, and creeps back. */
export class RequestSlots extends Semaphore {
  readonly #most: number;
  /** Rises with each cut, so that requests which were refused together cut only once. */
  era = 0;

  constructor(most: number) {
    super(Math.min(most, FIRST_SLOTS));
    this.#most = most;
  }

  throttled(eraAtStart: number): void {
    if (eraAtStart !== this.era) return;
    this.era++;
    this.capacity = Math.max(1, this.capacity / 2);
  }

  succeeded(): void {
    if (this.capacity === this.#most) return;
    // After a cut: one more slot for each full round of requests, but at least one for ten.
    const gain = this.era === 0 ? 1 : Math.max(1 / this.capacity, 0.1);
    this.capacity = Math.min(this.#most, this.capacity + gain);
  }
}
