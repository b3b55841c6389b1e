import { foldersAbove } from '../../names/paths.js';
import { DAY_MS } from '../../util/clock.js';
import type { LocalContext } from '../context.js';
import type { FolderKeeper } from '../folder-keeper.js';
import { makeFolders } from '../store-files.js';
import { freePlace, type KeepReason, type KeptFile } from './shelves.js';
import type { Trash, TrashLimits } from './trash.js';

/** A version of a file that is about to be replaced or removed. */
export interface Version {
  path: string;
  sha256: string;
  sizeBytes: number | undefined;
}

/** Puts versions into the trash for one run, once for each path and content. */
export class VersionKeeper {
  readonly #context: LocalContext;
  readonly #trash: Trash;
  readonly #folders: FolderKeeper;
  readonly #limits: TrashLimits;
  readonly #runMs: number;

  constructor(context: LocalContext, trash: Trash, folders: FolderKeeper, limits: TrashLimits) {
    this.#context = context;
    this.#trash = trash;
    this.#folders = folders;
    this.#limits = limits;
    this.#runMs = context.clock.now();
  }

  /**
   * Makes a version safe in the trash, unless it is a superseded one for which there is no room.
   * `bring` is called only if the trash lacks it, and puts it at the place that `shelve` gives.
   */
  async keep(
    version: Version,
    reason: KeepReason,
    bring: (shelve: () => string) => Promise<unknown>,
  ): Promise<{ kept: KeptFile; isNew: boolean } | undefined> {
    const { store } = this.#context;
    const twin = await this.#trash.find(this.#context, version.path, version);
    let kept = twin;
    if (twin) {
      // The longer of the two claims to stay wins, and the time starts again.
      const wanted = reason === 'replaced' ? (twin.reason ?? 'unsynced') : reason;
      if (wanted !== twin.reason || Math.abs(this.#runMs - twin.trashedMs) > DAY_MS) {
        kept = await this.#file(version, wanted, async (shelve) =>
          store.rename(twin.keptAt, shelve()),
        );
        this.#trash.remove(twin);
      }
    } else if (reason !== 'replaced' || (await this.#hasRoomFor(version))) {
      kept = await this.#file(version, reason, bring);
    }
    if (!kept) return undefined;
    // Also for one that was there: a dead run may have left its name unflushed.
    this.#folders.touch(kept.keptAt);
    await this.#folders.flush();
    return { kept, isNew: !twin };
  }

  /** Takes back a new copy of a version that stayed in its place after all. */
  undo(kept: KeptFile): void {
    this.#trash.remove(kept);
  }

  /** Call once the new version is in place, so that a step which fails costs no older one. */
  async trim(): Promise<void> {
    await this.#trash.trim(await this.#trash.roomFor(this.#limits));
  }

  async #hasRoomFor({ sizeBytes = 0 }: Version): Promise<boolean> {
    const room = await this.#trash.roomFor(this.#limits);
    return room > 0 && sizeBytes <= room;
  }

  async #file(
    { path, sha256 }: Version,
    reason: KeepReason,
    bring: (shelve: () => string) => Promise<unknown>,
  ): Promise<KeptFile> {
    const { store } = this.#context;
    let keptAt = '';
    await bring(() => {
      keptAt = freePlace(store, this.#runMs, reason, path);
      this.#makeShelfFolders(keptAt, path);
      return keptAt;
    });
    const sizeBytes = store.stat(keptAt)?.size ?? 0;
    const kept = { path, keptAt, trashedMs: this.#runMs, sizeBytes, reason, sha256 };
    this.#trash.add(kept);
    return kept;
  }

  /** Each folder is no more open than the one that it stands for, which a restore then copies. */
  #makeShelfFolders(keptAt: string, path: string): void {
    const { store } = this.#context;
    const shelf = keptAt.slice(0, -path.length - 1);
    // A shelf goes with its last file, so one that was flushed before may be new again.
    for (const folder of foldersAbove(keptAt)) if (!store.stat(folder)) this.#folders.touch(folder);
    makeFolders(store, shelf);
    for (const folder of foldersAbove(path)) {
      if (store.stat(`${shelf}/${folder}`)) continue;
      store.makeFolder(`${shelf}/${folder}`);
      const original = store.stat(folder);
      if (original?.kind === 'folder')
        store.setPermissions(`${shelf}/${folder}`, original.permissions | 0o700);
    }
  }
}
