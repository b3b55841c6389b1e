import { NameIndex } from '../plan/name-index.js';

/** Says which run is working on which paths, so that runs which overlap keep out of each other's way. */
export class Claims {
  readonly #owners = new Map<string, object>();
  readonly #looks = new Set<Set<string>>();
  readonly #onRelease: (key: string) => void;

  constructor(onRelease: (key: string) => void) {
    this.#onRelease = onRelease;
  }

  get size(): number {
    return this.#owners.size;
  }

  has(key: string): boolean {
    return this.#owners.has(key);
  }

  /** Claims the keys whose names no other run is using, in any case or as a folder, and gives those. */
  take(owner: object, keys: Iterable<string>): Set<string> {
    const others = new NameIndex(true);
    let hasOthers = false;
    for (const [key, holder] of this.#owners) {
      if (holder === owner) continue;
      others.add(key);
      hasOthers = true;
    }
    const taken = new Set<string>();
    for (const key of keys) {
      if (hasOthers && others.obstacleTo(key)) continue;
      taken.add(key);
      this.#owners.set(key, owner);
      for (const look of this.#looks) look.add(key);
    }
    return taken;
  }

  release(owner: object, key: string): void {
    if (this.#owners.get(key) !== owner) return;
    this.#owners.delete(key);
    this.#onRelease(key);
  }

  releaseAll(owner: object): void {
    for (const key of this.#owners.keys()) this.release(owner, key);
  }

  /** Runs a look at one side. What it finds at a key that was claimed at any time meanwhile may be out of date. */
  async during<T>(look: (wasClaimed: ReadonlySet<string>) => Promise<T>): Promise<T> {
    const claimed = new Set(this.#owners.keys());
    this.#looks.add(claimed);
    try {
      return await look(claimed);
    } finally {
      this.#looks.delete(claimed);
    }
  }
}
