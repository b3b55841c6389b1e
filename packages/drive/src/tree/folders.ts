import type { CallOptions } from '@cloud-sync/core';
import {
  debug,
  foldersAbove,
  KeyedQueue,
  nameOf,
  remoteChanged,
  untilAborted,
  withRetry,
} from '@cloud-sync/core/kit';
import { type Item, PRUNED_MARK } from '../service/item.js';
import type { Remote } from './remote.js';
import type { DriveScope } from '../auth/scope.js';
import { searchAlone, searchWithTrash } from './search.js';

type Parts = Pick<Remote, 'api' | 'creator' | 'root' | 'memory'>;

/**
 * Creates and removes the folders below the sync folder. Work on one path takes turns, and each
 * turn runs under its own caller's signal, so one caller's failure is never another's.
 */
export class Folders {
  readonly #parts: Parts;
  readonly #mayPrune: boolean;
  readonly #turns = new KeyedQueue();
  readonly #writers = new Map<string, number>();

  constructor(parts: Parts, scope: DriveScope) {
    this.#parts = parts;
    // Drive removes a folder with all that is in it. Under `drive.file` an empty listing does not
    // show that nothing is, and app data has no trash from which to undo a mistake.
    this.#mayPrune = scope === 'fullDrive';
  }

  /** Runs a write to `path`, during which this adapter removes no folder above it. */
  async keepAbove<T>(path: string, options: CallOptions, write: () => Promise<T>): Promise<T> {
    const above = foldersAbove(path);
    for (const folder of above) this.#countWriter(folder, 1);
    try {
      for (const folder of above) await this.#inTurn(folder, options, async () => {});
      return await write();
    } finally {
      for (const folder of above) this.#countWriter(folder, -1);
    }
  }

  /** Gives the folder that is to hold `path`, creating those that `locate` has just not found. */
  async ensureAbove(path: string, options: CallOptions): Promise<string> {
    const { creator, root, memory } = this.#parts;
    let [parent] = await root.current(options, { create: true });
    for (const step of foldersAbove(path)) {
      const parentId = parent?.id;
      if (parentId === undefined) break;
      parent = await this.#inTurn(step, options, async () => {
        const [existing] = memory.folders(step);
        if (existing) return existing;
        const created = await withRetry(options, (attempt) =>
          creator.createFolder(parentId, nameOf(step), attempt),
        );
        if (!created) return undefined;
        memory.addFolder(step, created);
        memory.firsthand.set(created.id, { path: step, revision: created.revision });
        return created;
      });
    }
    if (parent) return parent.id;
    await root.assertAlive(options);
    throw remoteChanged(path);
  }

  /** Trashes the folders above `path` that are empty. A folder left behind is no failure. */
  async pruneAbove(path: string, options: CallOptions): Promise<void> {
    if (!this.#mayPrune) return;
    try {
      for (const step of foldersAbove(path).reverse()) {
        if (!(await this.#inTurn(step, options, () => this.#prune(step, options)))) return;
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      debug(`drive: left a folder above "${path}": ${String(error)}`);
    }
  }

  /** Brings back a folder that was pruned with something in it. */
  async restore(folder: Item, options: CallOptions): Promise<void> {
    const metadata = { trashed: false, properties: { [PRUNED_MARK]: null } };
    const write = { doing: `restore the folder "${folder.name}"`, fileId: folder.id, metadata };
    await withRetry(options, (attempt) => this.#parts.api.write(write, attempt));
    this.#parts.memory.firsthand.delete(folder.id);
  }

  /**
   * Drive can't remove a folder only if it is empty, so this looks before and after. A file that
   * both looks miss is known to the device that wrote it, whose next run finds the mark and
   * restores the folder.
   */
  async #prune(path: string, options: CallOptions): Promise<boolean> {
    const { api, memory } = this.#parts;
    const isInUse = (): boolean => this.#writers.has(path) || memory.hasFilesIn(path);
    for (const folder of memory.folders(path)) {
      if (isInUse()) return false;
      const before = await searchAlone(api, [{ parentId: folder.id }], options);
      if ((await this.#holdsAny(folder, before, options)) || isInUse()) return false;

      const metadata = { trashed: true, properties: { [PRUNED_MARK]: 'true' } };
      await api.write({ doing: `remove "${path}"`, fileId: folder.id, metadata }, options);
      const after = await searchWithTrash(api, folder.id, options);
      if (await this.#holdsAny(folder, after, options)) {
        await this.restore(folder, options);
        return false;
      }
      memory.dropFolder(path, folder.id);
      memory.firsthand.set(folder.id, null);
    }
    return true;
  }

  async #holdsAny(folder: Item, shown: readonly Item[], options: CallOptions): Promise<boolean> {
    const { api, memory } = this.#parts;
    const isKept = ({ trashed }: Item): boolean => !trashed || trashed === 'above';
    for (const child of shown.filter(isKept)) {
      // The search may still show what this adapter has just moved or removed.
      const now = memory.firsthand.has(child.id) ? await api.get(child.id, options) : child;
      if (now?.parentId === folder.id && isKept(now)) return true;
    }
    return false;
  }

  #inTurn<T>(path: string, options: CallOptions, task: () => Promise<T>): Promise<T> {
    return untilAborted(this.#turns.run(path, task), options.signal);
  }

  #countWriter(folder: string, change: number): void {
    const count = (this.#writers.get(folder) ?? 0) + change;
    if (count > 0) this.#writers.set(folder, count);
    else this.#writers.delete(folder);
  }
}
