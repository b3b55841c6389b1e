import { foldCase, foldersAbove } from '../names/paths.js';

interface Holder {
  key: string;
  kind: 'file' | 'folder';
}

/** The names that some files take up, with the folders above them. */
export class NameIndex {
  readonly #holders = new Map<string, Holder[]>();
  readonly #fold: (key: string) => string;

  constructor(caseInsensitive: boolean) {
    this.#fold = caseInsensitive ? foldCase : (key) => key;
  }

  add(key: string, kind: Holder['kind'] = 'file'): void {
    const name = this.#fold(key);
    const holders = this.#holders.get(name);
    if (holders?.some((holder) => holder.key === key && holder.kind === kind)) return;
    this.#holders.set(name, [...(holders ?? []), { key, kind }]);
    const slash = key.lastIndexOf('/');
    if (slash > 0) this.add(key.slice(0, slash), 'folder');
  }

  /** What stands in the way of a new file at `key`. */
  obstacleTo(key: string): Holder | undefined {
    for (const folder of foldersAbove(key)) {
      const holders = this.#holders.get(this.#fold(folder));
      const obstacle = holders?.find((holder) => holder.kind === 'file' || holder.key !== folder);
      if (obstacle) return obstacle;
    }
    return this.#holders.get(this.#fold(key))?.[0];
  }
}
