import { SyncError } from '../errors/sync-error.js';
import {
  childOf,
  foldCase,
  foldersAbove,
  keyOf,
  nameOf,
  parentOf,
  STATE_FOLDER,
} from '../names/paths.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { localChanged } from './reading.js';
import type { LocalStore } from './store.js';

/** Makes, checks, prunes and flushes the folders around the files that a run changes. */
export class FolderKeeper {
  readonly #store: LocalStore;
  /** On a disk that ignores case: the name of each folder, by its folded path. */
  #spellings = new Map<string, string>();
  #unflushed = new Set<string>();
  readonly #anchored = new Set<string>();
  #flushing: Promise<void> = Promise.resolve();

  constructor(store: LocalStore) {
    this.#store = store;
  }

  learn(folders: readonly string[]): void {
    if (!this.#store.naming.caseInsensitive) return;
    this.#spellings = new Map(folders.map((folder) => [foldCase(folder), nameOf(folder)]));
  }

  /** Makes the folders above `path` exist, as real folders and spelled as `path` has them. */
  prepare(path: string): void {
    for (const folder of foldersAbove(path)) {
      const entry = this.#store.stat(folder);
      if (entry && entry.kind !== 'folder') throw localChanged(path);
      const spelled = this.#spellings.get(foldCase(folder)) ?? nameOf(folder);
      if (entry && keyOf(spelled) === keyOf(nameOf(folder))) continue;
      if (entry) this.#store.rename(childOf(parentOf(folder), spelled), folder);
      else this.#store.makeFolder(folder);
      if (this.#store.naming.caseInsensitive) this.#spellings.set(foldCase(folder), nameOf(folder));
      this.touch(folder);
    }
  }

  /** Throws unless `path` is reached through real folders alone. */
  assertNoLinkAbove(path: string): void {
    if (foldersAbove(path).some((folder) => this.#store.stat(folder)?.kind !== 'folder')) {
      throw localChanged(path);
    }
  }

  /** Throws unless it is certain, now, that no file is spelled `path`. */
  async assertNoFile(path: string): Promise<void> {
    // A folder that was unmounted or removed lacks every file.
    if (!this.#store.stat(STATE_FOLDER)) {
      const message = `"${this.#store.location}" vanished during the run. Put it back and sync again.`;
      throw new SyncError('INVALID_LOCAL_PATH', message, { path });
    }
    for (const part of [...foldersAbove(path), path]) {
      const kind = this.#store.stat(part)?.kind;
      if (kind === 'link') throw localChanged(path);
      if (!kind || (part === path) === (kind === 'folder')) return;
    }
    // Something answers to the name, but the disk may be matching another case of it.
    if (await this.#lists('', path.split('/'))) throw localChanged(path);
  }

  /** Whether these names, in any Unicode form but in this case, lead to a file or through a link. */
  async #lists(folder: string, [first = '', ...rest]: string[]): Promise<boolean> {
    for (const name of await this.#store.list(folder)) {
      if (keyOf(name) !== keyOf(first)) continue;
      const path = childOf(folder, name);
      const kind = this.#store.stat(path)?.kind;
      if (kind === 'link' || (rest.length === 0 && kind !== 'folder')) return true;
      if (rest.length > 0 && kind === 'folder' && (await this.#lists(path, rest))) return true;
    }
    return false;
  }

  /** Removes a folder that holds nothing but empty folders, to free its name for a file. */
  async clearEmptyTree(path: string): Promise<void> {
    if (this.#store.stat(path)?.kind !== 'folder') throw localChanged(path);
    for (const name of await this.#store.list(path)) await this.clearEmptyTree(childOf(path, name));
    if (!this.#removeIfEmpty(path)) throw localChanged(path);
  }

  /** Removes the folders that the leaving of `path` has emptied. */
  prune(path: string): void {
    for (const folder of foldersAbove(path).reverse()) if (!this.#removeIfEmpty(folder)) return;
  }

  /** Notes that the entry at `path` came, went or was replaced. */
  touch(path: string): void {
    const folder = parentOf(path);
    this.#unflushed.add(folder);
    // The folder's own name may be unflushed too, if the user or a dead run has just made it.
    if (folder === '' || this.#anchored.has(folder)) return;
    this.#anchored.add(folder);
    this.touch(folder);
  }

  /** Resolves once every change so far would survive a power cut. One failure fails all later calls. */
  flush(): Promise<void> {
    this.#flushing = this.#flushing.then(() => {
      const folders = this.#unflushed;
      this.#unflushed = new Set();
      return forEachConcurrently(folders, 4, (folder) => this.#store.flushFolder(folder));
    });
    return this.#flushing;
  }

  #removeIfEmpty(folder: string): boolean {
    try {
      this.#store.removeFolder(folder);
    } catch {
      return false;
    }
    this.touch(folder);
    return true;
  }
}
