import { fold } from '../world/tree.js';

/**
 * Tracks one run's looks at a remote with no conditional write. A write is open to a race only
 * from a look of its own: not the listing that the run planned with, nor one from an earlier try.
 */
export class WriteWindow {
  #awaitsPlanListing: boolean;
  #time = 0;
  #listedAt = 0;
  readonly #lookedAt = new Map<string, number>();
  readonly #wroteAt = new Map<string, number>();
  readonly #changedAt = new Map<string, number>();

  constructor(plansWithListing: boolean) {
    this.#awaitsPlanListing = plansWithListing;
  }

  looked(path?: string): void {
    if (path !== undefined) this.#lookedAt.set(path, ++this.#time);
    else if (this.#awaitsPlanListing) this.#awaitsPlanListing = false;
    else this.#listedAt = ++this.#time;
  }

  /** Where only content tells versions apart, the look ends with a download. */
  downloaded(path: string): void {
    if (this.#lastLook(path) > 0) this.looked(path);
  }

  changedByAnother(key: string): void {
    this.#changedAt.set(fold(key), ++this.#time);
  }

  /** Notes a write, and says whether another's came between it and its look. */
  wrote(path: string): boolean {
    const look = this.#lastLook(path);
    this.#wroteAt.set(path, ++this.#time);
    return look > 0 && (this.#changedAt.get(fold(path)) ?? 0) > look;
  }

  #lastLook(path: string): number {
    const look = Math.max(this.#listedAt, this.#lookedAt.get(path) ?? 0);
    return look > (this.#wroteAt.get(path) ?? 0) ? look : 0;
  }
}
