import { Semaphore } from '../util/semaphore.js';

/** Bounds the requests in flight. The bound halves when the service throttles, and creeps back. */
export class RequestSlots extends Semaphore {
  readonly #most: number;
  /** Rises with each cut, so that requests which were refused together cut only once. */
  era = 0;

  constructor(most: number) {
    super(most);
    this.#most = most;
  }

  throttled(eraAtStart: number): void {
    if (eraAtStart !== this.era) return;
    this.era++;
    this.capacity = Math.max(1, this.capacity / 2);
  }

  succeeded(): void {
    if (this.capacity === this.#most) return;
    // One more slot for each full round of requests, but never slower than one for ten.
    this.capacity = Math.min(this.#most, this.capacity + Math.max(1 / this.capacity, 0.1));
  }
}
