import { randomBytes } from 'node:crypto';
import { lstat, mkdir, readdir, rename, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  childOf,
  foldCase,
  foldersAbove,
  nameOf,
  parentOf,
  systemCodeOf,
} from '@cloud-sync/core/kit';
import { unusablePath } from './errors.js';
import type { Place } from './locate.js';
import type { Root } from './root.js';

/** Makes, renames and removes the folders around files, during one turn with the lock. */
export class Folders {
  /** The absolute paths of the folders whose entries have changed, and must be flushed. */
  readonly changed = new Set<string>();

  readonly #root: Root;
  readonly #names = new Map<string, string[]>();

  constructor(root: Root) {
    this.#root = root;
  }

  /** Notes that the entry at `path` was added, replaced or removed. */
  touch(path: string): void {
    this.changed.add(this.#absolute(parentOf(path)));
  }

  /** Readies a place for a file to be renamed onto it. */
  async makeWayFor({ path, absolute, isFolder, blockedBy, missingFolders }: Place): Promise<void> {
    if (blockedBy) throw unusablePath(path, `"${blockedBy}" is a file`);
    // Empty folders don't sync, so nobody could be told to remove them.
    if (isFolder && !(await removeIfNoFiles(absolute))) {
      throw unusablePath(path, 'a folder of that name is not empty');
    }
    for (const folder of missingFolders) {
      await mkdir(this.#absolute(folder)).catch(async (error: unknown) => {
        if (systemCodeOf(error) !== 'EEXIST') throw error;
        if ((await lstat(this.#absolute(folder))).isDirectory()) return;
        throw unusablePath(path, `"${folder}" is no folder`);
      });
      this.touch(folder);
      this.#names.delete(foldCase(parentOf(folder)));
    }
    this.touch(path);
  }

  /** Removes the folders above `path` that are empty, innermost first. */
  async prune(path: string): Promise<void> {
    this.touch(path);
    for (const folder of foldersAbove(path).reverse()) {
      if (!(await succeeds(rmdir(this.#absolute(folder))))) return;
      this.touch(folder);
    }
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
      await rename(this.#absolute(actual), this.#absolute(step));
      this.touch(step);
      if ((await this.#otherSpellingOf(step, true)) === undefined) continue;
      // Linux takes that for renaming a file to itself, and does nothing.
      const parked = this.#absolute(parkingPlaceBeside(step));
      await rename(this.#absolute(actual), parked);
      await rename(parked, this.#absolute(step));
      this.#names.clear();
    }
  }

  async #otherSpellingOf(path: string, afterRename = false): Promise<string | undefined> {
    const folder = parentOf(path);
    const wanted = nameOf(path);
    const key = foldCase(folder);
    if (!afterRename && this.#names.get(key)?.includes(wanted)) return undefined;
    const names = await readdir(this.#absolute(folder));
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

/**
 * Where something waits between two renames. The name is an ordinary one, so that after a crash
 * the files are listed and sync as moved, rather than read as deleted.
 */
export function parkingPlaceBeside(path: string): string {
  return childOf(parentOf(path), `being-renamed-${randomBytes(8).toString('hex')}`);
}

async function removeIfNoFiles(folder: string): Promise<boolean> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (!entry.isDirectory() || !(await removeIfNoFiles(join(folder, entry.name)))) return false;
  }
  return succeeds(rmdir(folder));
}

function succeeds(call: Promise<void>): Promise<boolean> {
  return call.then(
    () => true,
    () => false,
  );
}
