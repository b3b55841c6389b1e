import type { Stats } from 'node:fs';
import { join } from 'node:path';
import {
  childOf,
  foldCase,
  foldersAbove,
  fsPromises,
  isInsideGit,
  isLitter,
  nameOf,
  parentOf,
  respell,
  systemCodeOf,
} from '@cloud-sync/core/kit';
import { unusablePath } from '../service/errors.js';
import type { Place } from './locate.js';
import { inheritOwner } from './rights.js';
import type { Root } from './root.js';

/** Makes, renames and removes the folders around files, during one turn with the lock. */
export class Folders {
  /** The absolute paths of the folders whose entries have changed, and must be flushed. */
  readonly changed = new Set<string>();

  readonly #root: Root;
  readonly #names = new Map<string, string[]>();
  #rootStats: Promise<Stats> | undefined;

  constructor(root: Root) {
    this.#root = root;
  }

  /** Notes that the entry at `path` was added, replaced or removed. */
  touch(path: string): void {
    this.changed.add(this.#absolute(parentOf(path)));
  }

  /**
   * Readies a place for something to be renamed onto it, and describes the folder that holds it.
   * Each new folder is no more open than its counterpart in `leaving`, the folders of a move's source.
   */
  async makeWayFor(place: Place, leaving: readonly Stats[] = []): Promise<Stats> {
    const { path, blockedBy, missingFolders } = place;
    if (blockedBy) throw unusablePath(path, `"${blockedBy}" is a file`);
    // Empty folders don't sync, so nobody could be told to remove them.
    if (place.folder && !(await this.removeIfNoFiles(path))) {
      throw unusablePath(path, 'a folder of that name is not empty');
    }
    let parent = place.foldersAbove.at(-1) ?? (await this.#describeRoot());
    for (const [step, folder] of missingFolders.entries()) {
      const absolute = this.#absolute(folder);
      const mode = ((leaving.at(step - missingFolders.length)?.mode ?? 0o777) & 0o777) | 0o700;
      await fsPromises.mkdir(absolute, mode).then(
        () => inheritOwner(absolute, parent),
        (error: unknown) => {
          if (systemCodeOf(error) !== 'EEXIST') throw error;
        },
      );
      parent = await fsPromises.lstat(absolute);
      if (!parent.isDirectory()) throw unusablePath(path, `"${folder}" is no folder`);
      this.touch(folder);
      this.#names.delete(foldCase(parentOf(folder)));
    }
    this.touch(path);
    return parent;
  }

  /** Removes the folders above `path` that hold nothing but litter, innermost first. */
  async prune(path: string): Promise<void> {
    this.touch(path);
    for (const folder of foldersAbove(path).reverse()) {
      if (isInsideGit(folder) || !(await this.#removeIfEmpty(folder))) return;
      this.touch(folder);
    }
  }

  /** Removes a tree of folders that hold nothing but litter, to free its name. */
  async removeIfNoFiles(folder: string): Promise<boolean> {
    for (const entry of await fsPromises.readdir(this.#absolute(folder), { withFileTypes: true })) {
      const path = childOf(folder, entry.name);
      if (!(await (entry.isDirectory() ? this.removeIfNoFiles(path) : this.#isLitter(path))))
        return false;
    }
    return this.#removeIfEmpty(folder);
  }

  /**
   * On a disk that folds case, gives an existing file and the folders above it the spelling of
   * `path`. With `isNew` the file's own name is known to be right.
   */
  async respell(path: string, isNew: boolean): Promise<void> {
    if (!this.#root.foldsCase) return;
    if (isNew) this.#names.delete(foldCase(parentOf(path)));
    for (const step of isNew ? foldersAbove(path) : [...foldersAbove(path), path]) {
      const actual = await this.#otherSpellingOf(step);
      if (actual === undefined) continue;
      respell(this.#absolute(actual), this.#absolute(step));
      this.touch(step);
      this.#names.clear();
    }
  }

  async #removeIfEmpty(folder: string): Promise<boolean> {
    const absolute = this.#absolute(folder);
    try {
      const litter: string[] = [];
      // Not `readdir`: in a large folder the first few names settle it.
      for await (const { name } of await fsPromises.opendir(absolute)) {
        if (!(await this.#isLitter(childOf(folder, name)))) return false;
        litter.push(join(absolute, name));
      }
      for (const file of litter) await fsPromises.unlink(file);
      await fsPromises.rmdir(absolute);
      return true;
    } catch {
      return false;
    }
  }

  async #isLitter(path: string): Promise<boolean> {
    if (this.#root.syncsLitterLike(path)) return false;
    const found = await fsPromises.lstat(this.#absolute(path));
    return found.isFile() && isLitter(nameOf(path), found.size);
  }

  #describeRoot(): Promise<Stats> {
    this.#rootStats ??= fsPromises.stat(this.#root.path);
    return this.#rootStats;
  }

  async #otherSpellingOf(path: string): Promise<string | undefined> {
    const folder = parentOf(path);
    const wanted = nameOf(path);
    const key = foldCase(folder);
    if (this.#names.get(key)?.includes(wanted)) return undefined;
    const names = await fsPromises.readdir(this.#absolute(folder));
    this.#names.set(key, names);
    if (names.some((name) => name.normalize('NFC') === wanted.normalize('NFC'))) return undefined;
    const [match, rival] = names.filter((name) => foldCase(name) === foldCase(wanted));
    // A disk may keep apart names that fold alike here, and a wrong guess would replace a file.
    return match === undefined || rival !== undefined ? undefined : childOf(folder, match);
  }

  #absolute(path: string): string {
    return join(this.#root.path, path);
  }
}
