import type { RemoteFileInfo } from '../adapter/contract.js';
import type { BaseFile } from '../plan/model.js';
import { infoOf } from './listing.js';

type Files = ReadonlyMap<string, RemoteFileInfo>;

/** The remote as the base remembers it. Most adapters want only the paths, so the rest is made on demand. */
export class KnownFiles implements Files {
  readonly #base: ReadonlyMap<string, BaseFile>;
  #made: Files | undefined;

  constructor(base: ReadonlyMap<string, BaseFile>) {
    this.#base = base;
  }

  *keys(): MapIterator<string> {
    for (const [key, file] of this.#base) if (file.origin !== 'dart') yield file.remotePath ?? key;
  }

  get size(): number {
    return this.#files.size;
  }

  get(path: string): RemoteFileInfo | undefined {
    return this.#files.get(path);
  }

  has(path: string): boolean {
    return this.#files.has(path);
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
    this.#made ??= new Map(
      [...this.#base]
        .filter(([, file]) => file.origin !== 'dart')
        .map(([key, file]) => [file.remotePath ?? key, infoOf(file)]),
    );
    return this.#made;
  }
}
