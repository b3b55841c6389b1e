import { type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import { messageOf, systemCodeOf } from '../errors/translate.js';
import { MANIFEST_NAME, STATE_FOLDER } from '../names/paths.js';
import { debug } from '../util/debug.js';

/** These systems watch a whole tree with one handle. On Linux, Node would watch every file. */
const WATCHES_TREES = process.platform === 'darwin' || process.platform === 'win32';

/** Says that something in a folder may have changed. It never says what: a scan finds that out. */
export class FolderEvents {
  /** True once the system has refused a watch. From then on the caller has to poll. */
  hasFailed = false;
  readonly #onEvent: () => void;
  /** By absolute path, with the identity of the folder that each was opened on. */
  readonly #watchers = new Map<string, { identity: string; watcher: FSWatcher }>();

  constructor(onEvent: () => void) {
    this.#onEvent = onEvent;
  }

  /** Call before listing a folder, so that no change falls between the listing and the watch. */
  cover(root: string, folder: string, identity: string): void {
    const path = join(root, folder);
    if (this.hasFailed || (WATCHES_TREES && folder !== '')) return;
    // A watch follows its folder, not the name, so a folder made anew needs a new one.
    if (this.#watchers.get(path)?.identity === identity) return;
    this.#close(path);
    try {
      const watcher = watch(path, { recursive: WATCHES_TREES }, (_event, name) => {
        const top = folder === '' ? name?.split(/[\\/]/)[0] : undefined;
        if (top !== STATE_FOLDER && top !== MANIFEST_NAME) this.#onEvent();
      });
      watcher.on('error', (error) => this.#giveUp(error));
      this.#watchers.set(path, { identity, watcher });
    } catch (error) {
      if (!/^(ENOENT|ENOTDIR|EACCES)$/.test(systemCodeOf(error) ?? '')) this.#giveUp(error);
    }
  }

  keepOnly(root: string, folders: readonly string[]): void {
    const wanted = new Set(folders.map((folder) => join(root, folder)));
    for (const path of this.#watchers.keys()) if (!wanted.has(path)) this.#close(path);
  }

  closeAll(): void {
    for (const path of this.#watchers.keys()) this.#close(path);
  }

  #close(path: string): void {
    this.#watchers.get(path)?.watcher.close();
    this.#watchers.delete(path);
  }

  /** Also gives back the watches that it has, since other programs share the system's limit. */
  #giveUp(error: unknown): void {
    debug(`polling the local folder, since it can't be watched: ${messageOf(error)}`);
    this.hasFailed = true;
    this.closeAll();
    this.#onEvent();
  }
}
