import type { RemoteFileInfo } from '@cloud-sync/core';
import { LazyMap } from '@cloud-sync/core/kit';
import { formatProblemWith, type PathCipher } from '../format/path-cipher.js';
import { storedInfoOf } from '../service/versions.js';

type Files = ReadonlyMap<string, RemoteFileInfo>;

/** `ListOptions.known` as it is stored. Nothing is encrypted until asked for, so a poll stays cheap. */
export class StoredKnown extends LazyMap<RemoteFileInfo> {
  readonly #known: Files;

  constructor(known: Files, paths: PathCipher) {
    super(function* () {
      for (const [path, info] of known)
        if (!formatProblemWith(path)) yield [paths.toStored(path), storedInfoOf(info)];
    });
    this.#known = known;
  }

  override get size(): number {
    return this.#known.size;
  }
}
