import { type CallOptions, SyncError } from '@cloud-sync/core';
import { hasCode, KeyedQueue, untilAborted, withRetry } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import type { Config } from '../config.js';
import type { Creator } from './creator.js';
import { type Item, oldestFirst } from '../service/item.js';
import { searchAlone } from './search.js';

/**
 * The sync folder. Devices that start together may each create one, so it is a list of twins,
 * oldest first, and empty while there is none. A run keeps to the folders that it started with.
 */
export class Root {
  readonly #api: Api;
  readonly #creator: Creator;
  readonly #config: Config;
  readonly #queue = new KeyedQueue();
  /** The folders last seen at each step of the path, which a lagging search may leave out. */
  readonly #steps: Item[][] = [];
  #folders: Item[] = [];

  constructor(api: Api, creator: Creator, config: Config) {
    this.#api = api;
    this.#creator = creator;
    this.#config = config;
  }

  /** Follows the configured path as it is now. */
  find(options: CallOptions): Promise<Item[]> {
    return this.#inTurn(() => this.#walk(false, options), options);
  }

  /** Like `find`, and creates what is missing. */
  ensure(options: CallOptions): Promise<Item[]> {
    return this.#inTurn(() => this.#walk(true, options), options);
  }

  /** The folders of this run. Only an adapter that has none yet looks, and creates if told to. */
  async current(options: CallOptions, { create = false } = {}): Promise<Item[]> {
    if (this.#folders.length > 0) return this.#folders;
    return this.#inTurn(
      async () => (this.#folders.length > 0 ? this.#folders : this.#walk(create, options)),
      options,
    );
  }

  /** A trashed or deleted folder lists as empty, so absence proves nothing until this passes. */
  async assertAlive(options: CallOptions): Promise<void> {
    for (const folder of this.#folders) {
      const now = await this.#api.get(folder.id, options);
      if (!now || now.trashed) throw this.#gone();
    }
  }

  #inTurn(task: () => Promise<Item[]>, options: CallOptions): Promise<Item[]> {
    return untilAborted(this.#queue.run('root', task), options.signal);
  }

  async #walk(create: boolean, options: CallOptions): Promise<Item[]> {
    const { folderPath, scope, driveId } = this.#config;
    // My Drive is named by its alias alone: a `drive.file` token may not read it.
    const top = scope === 'appData' ? 'appDataFolder' : (driveId ?? 'root');
    let folders: Item[] = [];
    if (folderPath === '') {
      const appData = await this.#api.get(top, options);
      if (!appData) throw this.#gone();
      folders = [appData];
    }
    for (const [depth, name] of (folderPath === '' ? [] : folderPath.split('/')).entries()) {
      const parentIds = depth === 0 ? [top] : folders.map(({ id }) => id);
      folders = await this.#step(depth, name, parentIds, options);
      if (folders.length === 0 && create) {
        const created = await withRetry(options, (attempt) =>
          this.#creator.createFolder(parentIds[0] ?? top, name, attempt),
        );
        if (!created) throw this.#gone();
        folders = [created];
      }
      this.#steps[depth] = folders;
      if (folders.length === 0) break;
    }
    this.#folders = folders;
    return folders;
  }

  async #step(
    depth: number,
    name: string,
    parentIds: readonly string[],
    options: CallOptions,
  ): Promise<Item[]> {
    const places = parentIds.map((parentId) => ({ parentId, name }));
    const found = await searchAlone(this.#api, places, options).catch((error: unknown) => {
      throw hasCode(error, 'NOT_FOUND') ? this.#unreachable() : error;
    });
    for (const seen of this.#steps[depth] ?? []) {
      if (found.some(({ id }) => id === seen.id)) continue;
      const now = await this.#api.get(seen.id, options);
      const stays =
        depth === 0 ? now?.parentId === seen.parentId : parentIds.includes(now?.parentId ?? '');
      if (now && stays) found.push(now);
    }
    return found
      .filter((item) => item.kind === 'folder' && item.name === name && !item.trashed)
      .sort(oldestFirst);
  }

  #gone(): SyncError {
    return new SyncError(
      'REMOTE_NOT_FOUND',
      `The Drive folder "${this.#config.folderPath}" was trashed or deleted during the run. Restore it, or sync again to fill a new one.`,
    );
  }

  #unreachable(): SyncError {
    const { driveId, folderPath } = this.#config;
    return new SyncError(
      'REMOTE_NOT_FOUND',
      driveId
        ? `Drive has no shared drive "${driveId}" for this account. Check driveId and the drive's members.`
        : `Drive could not look for the folder "${folderPath}". Check rootUrl.`,
    );
  }
}
