import type { RemoteFileInfo } from '@cloud-sync/core';
import { formatProblemWith, type PathCipher } from '../format/path-cipher.js';
import { storedInfoOf } from '../service/versions.js';

type Files = ReadonlyMap<string, RemoteFileInfo>;

/** `ListOptions.known` as it is stored. Nothing is encrypted until asked for, so a poll stays cheap. */
export class StoredKnown implements Files {
  readonly #known: Files;
  readonly #paths: PathCipher;
  #made: Files | undefined;

  constructor(known: Files, paths: PathCipher) {
    this.#known = known;
    this.#paths = paths;
  }

  get size(): number {
    return this.#known.size;
  }

  get(stored: string): RemoteFileInfo | undefined {
    return this.#files.get(stored);
  }

  has(stored: string): boolean {
    return this.#files.has(stored);
  }

  keys(): MapIterator<string> {
    return this.#files.keys();
  }

  values(): MapIterator<RemoteFileInfo> {
    return this.#files.values();
  }

  entries(): MapIterator<[string, RemoteFileInfo]> {
    return this.#files.entries();
  }

  [Symbol.iterator](): MapIterator<[string, RemoteFileInfo]> {
    return this.entries();
  }

  forEach(...args: Parameters<Files['forEach']>): void {
    this.#files.forEach(...args);
  }

  get #files(): Files {
    if (this.#made) return this.#made;
    const files = new Map<string, RemoteFileInfo>();
    for (const [path, info] of this.#known) {
      if (!formatProblemWith(path)) files.set(this.#paths.toStored(path), storedInfoOf(info));
    }
    return (this.#made = files);
  }
}
