import type { RemoteFileInfo } from '../adapter/contract.js';
import { keyOf } from '../names/paths.js';
import type { BaseFile } from '../plan/model.js';
import { LazyMap } from '../util/lazy-map.js';
import { shared } from '../util/text.js';
import { infoOf } from './listing.js';

/** The remote as the base remembers it. Most adapters want only the paths or a few files, which cost no copy. */
export class KnownFiles extends LazyMap<RemoteFileInfo> {
  readonly #base: ReadonlyMap<string, BaseFile>;

  constructor(base: ReadonlyMap<string, BaseFile>) {
    super(function* () {
      for (const [key, file] of base)
        if (file.origin !== 'dart')
          yield [file.remotePath ?? key, knownInfo(file.remotePath ?? key, file)];
    });
    this.#base = base;
  }

  override *keys(): MapIterator<string> {
    for (const [key, file] of this.#base) if (file.origin !== 'dart') yield file.remotePath ?? key;
  }

  override get(path: string): RemoteFileInfo | undefined {
    const key = keyOf(path);
    const file = this.#base.get(key);
    const isKnown = file && file.origin !== 'dart' && (file.remotePath ?? key) === path;
    return isKnown ? knownInfo(path, file) : undefined;
  }
}

function knownInfo(path: string, file: BaseFile): RemoteFileInfo {
  const info = infoOf(file);
  info.path = shared(path, file.storedAs);
  return info;
}
