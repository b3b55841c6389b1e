import { fold } from '../world/tree.js';

/**
 * Tracks one run's looks at a remote with no conditional write. A write is open to a race only
 * from a look of its own: not the listing that the run planned with, nor one from an earlier try.
 */
export class WriteWindow {
  readonly #listingsTellVersions: boolean;
  #awaitsPlanListing: boolean;
  #time = 0;
  #listedAt = 0;
  readonly #lookedAt = new Map<string, number>();
  readonly #sentAt = new Map<string, number>();
  readonly #changedAt = new Map<string, number>();

  constructor(plansWithListing: boolean, listingsTellVersions: boolean) {
    this.#awaitsPlanListing = plansWithListing;
    this.#listingsTellVersions = listingsTellVersions;
  }

  /** The service serves a look; with no path, a listing. Call the result when its reply arrives. */
  look(path?: string): () => void {
    const servedAt = ++this.#time;
    return () => {
      if (path !== undefined) this.#lookedAt.set(path, servedAt);
      else if (this.#awaitsPlanListing) this.#awaitsPlanListing = false;
      else this.#listedAt = servedAt;
    };
  }

  /** Where only content tells versions apart, the look ends with a download. */
  download(path: string): () => void {
    return !this.#listingsTellVersions && this.#lastLook(path) > 0 ? this.look(path) : () => {};
  }

  changedByAnother(key: string): void {
    this.#changedAt.set(fold(key), ++this.#time);
  }

  /** The run sends a write. The result says whether another's has come since its look. */
  send(path: string): () => boolean {
    const look = this.#lastLook(path);
    this.#sentAt.set(path, ++this.#time);
    return () => look > 0 && (this.#changedAt.get(fold(path)) ?? 0) > look;
  }

  #lastLook(path: string): number {
    const sentAt = this.#sentAt.get(path) ?? 0;
    const own = this.#lookedAt.get(path) ?? 0;
    if (own > sentAt) return own;
    return this.#listedAt > sentAt ? this.#listedAt : 0;
  }
}
