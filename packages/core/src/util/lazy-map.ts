/** A read-only map that is made when it is first read. A subclass may answer some calls without it. */
export class LazyMap<V> implements ReadonlyMap<string, V> {
  readonly #make: () => Iterable<[string, V]>;
  #made: Map<string, V> | undefined;

  /** `make` gives the entries, and is called once at most. */
  constructor(make: () => Iterable<[string, V]>) {
    this.#make = make;
  }

  /** As on a `Map`. */
  get size(): number {
    return this.#map.size;
  }

  /** As on a `Map`. */
  get(key: string): V | undefined {
    return this.#map.get(key);
  }

  /** As on a `Map`. */
  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  /** As on a `Map`. */
  keys(): MapIterator<string> {
    return this.#map.keys();
  }

  /** As on a `Map`. */
  values(): MapIterator<V> {
    return this.#map.values();
  }

  /** As on a `Map`. */
  entries(): MapIterator<[string, V]> {
    return this.#map.entries();
  }

  /** As on a `Map`. */
  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries();
  }

  /** As on a `Map`. */
  forEach(...args: Parameters<ReadonlyMap<string, V>['forEach']>): void {
    this.#map.forEach(...args);
  }

  get #map(): Map<string, V> {
    this.#made ??= new Map(this.#make());
    return this.#made;
  }
}
