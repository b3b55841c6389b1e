import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import { type RemoteFileInfo, type RootOptions, SyncError } from '@cloud-sync/core';
import {
  flushFolder,
  foldsCase,
  fsPromises,
  hideFolder,
  isLitter,
  nameOf,
  sweepLock,
  systemCodeOf,
  whenFree,
  withLock,
} from '@cloud-sync/core/kit';
import { isAbsent, isRefused, knownRootGone, rootNotFound } from '../service/errors.js';
import { newTempName, sweep } from '../service/scratch.js';
import { identityOf, KnownRoots } from './known-roots.js';
import { isSameDirectory, type Sighting, sight, stateFolderOf } from './marker.js';
import { finalPathOf } from './overlap.js';
import { inheritOwner } from './rights.js';

/** Longer than it takes for the lock of a machine that has gone silent to be taken over. */
export const LOCK_PATIENCE_MS = 90_000;

/**
 * The remote directory and the adapter's own files in it.
 *
 * A path alone does not say which disk is behind it, and an unmounted one looks like a folder
 * whose files were all deleted. So each remote gets a random marker, and a run stops as soon as
 * the marker is not the one that it began with.
 */
export class Root {
  /** The directory, as an absolute path. */
  readonly path: string;
  /** Holds the marker and the lock. */
  readonly stateFolder: string;
  /** Holds files on their way in. It is apart from the lock, which reads its whole folder. */
  readonly scratchFolder: string;
  /** Stamps that were found to stay as they are through an edit, and so are no revisions. */
  readonly misleading = new Set<string>();
  /** Whether the disk takes `A` and `a` for one name, as of the last look. */
  foldsCase = false;

  readonly #syncedLitter = new Set<string>();
  #seen: Sighting | undefined;
  #isWritable = false;

  constructor(path: string) {
    this.path = path;
    this.stateFolder = stateFolderOf(path);
    this.scratchFolder = join(this.stateFolder, 'incoming');
  }

  /** Creates the directory and its marker, and clears away what dead processes left. */
  async ensure({ roots, readOnly, signal }: RootOptions): Promise<void> {
    const found = await this.#lookFor(new KnownRoots(roots));
    if (found && readOnly) return;
    if (!found) await this.#create();
    try {
      await this.#makeOwnFolders();
      if (found?.marker === undefined) await this.#writeMarker(signal);
      await sweep(this.scratchFolder);
      await sweepLock(this.stateFolder);
    } catch (error) {
      // A disk that is read-only or full can still be pulled from; each write reports the fault.
      if (!isRefused(error) && !/^(ENOSPC|EDQUOT)$/.test(systemCodeOf(error) ?? '')) throw error;
    }
    if (found?.marker === undefined) await this.#expect(await sight(this.path));
  }

  /** Names the directory that is there now, which is from then on the one expected. */
  async id({ roots }: RootOptions): Promise<string> {
    const known = new KnownRoots(roots);
    const found = await this.#lookFor(known);
    return found
      ? known.identify(this.path, found)
      : `folder:${await finalPathOf(this.path)}#missing`;
  }

  /** Rejects with `REMOTE_NOT_FOUND` if the directory last seen is gone. Says whether one exists. */
  async assertUnchanged(): Promise<boolean> {
    const seen = this.#seen;
    const found = await sight(this.path);
    if (!seen) return (await this.#expect(found)) !== undefined;
    // Another process may have given it a marker since.
    if (found && identityOf(seen) === identityOf({ ...found, marker: seen.marker && found.marker }))
      return true;
    throw rootNotFound(this.path, 'vanished or was replaced during the run');
  }

  /** Makes sure of the adapter's own folders, but never creates the directory itself. */
  async prepareToWrite(): Promise<void> {
    if (this.#isWritable) return;
    if (!(await this.assertUnchanged())) throw rootNotFound(this.path, 'does not exist');
    await this.#makeOwnFolders();
  }

  /** Takes a misleading stamp out of a file's description, so that its hash has to speak for it. */
  vetted(info: RemoteFileInfo): RemoteFileInfo {
    return this.misleading.has(info.revision ?? '') ? { ...info, revision: undefined } : info;
  }

  /** Notes a file that syncs. Rules such as `!desktop.ini` make files of what is otherwise litter. */
  noteSynced(path: string): void {
    const name = nameOf(path);
    if (name.startsWith('._') || isLitter(name)) this.#syncedLitter.add(name);
  }

  /** Whether a file with the same name as `path` is known to sync, in any folder. */
  syncsLitterLike(path: string): boolean {
    return this.#syncedLitter.has(nameOf(path));
  }

  /** Rejects if earlier runs synced here, and what is here now may be a bare mount point. */
  async #lookFor(known: KnownRoots): Promise<Sighting | undefined> {
    const [before, found] = [known.lastAt(this.path), await sight(this.path)];
    if (before && found?.marker === undefined && !(found && (await this.#isStill(before, found)))) {
      throw knownRootGone(this.path, found !== undefined);
    }
    return this.#expect(found);
  }

  /** Whether a directory with no marker is the known one, which never had one or has lost it. */
  async #isStill(before: Sighting, found: Sighting): Promise<boolean> {
    const isSame = isSameDirectory(before, found);
    if (isSame && before.marker === undefined) return true;
    const hasFiles = (await fsPromises.readdir(this.path)).some((name) => !isLitter(name));
    return hasFiles && (isSame || before.marker === undefined);
  }

  async #expect(found: Sighting | undefined): Promise<Sighting | undefined> {
    this.foldsCase = await foldsCase(this.path);
    this.#isWritable = false;
    this.#seen = found;
    return found;
  }

  async #create(): Promise<void> {
    const first = await fsPromises.mkdir(this.path, { recursive: true }).catch((error: unknown) => {
      if (!isAbsent(error) && systemCodeOf(error) !== 'EEXIST') throw error;
      throw rootNotFound(
        this.path,
        "can't be created: its disk is missing, or a file or a broken link is in the way",
      );
    });
    // On Windows `first` has a prefix that the path lacks, and there is nothing to flush.
    for (let made = this.path; first && made.length >= first.length; made = dirname(made)) {
      await flushFolder(dirname(made));
    }
  }

  async #makeOwnFolders(): Promise<void> {
    const outermost = dirname(this.stateFolder);
    for (const folder of [outermost, this.stateFolder, this.scratchFolder]) {
      try {
        await fsPromises.mkdir(folder);
        await inheritOwner(folder, await fsPromises.stat(this.path));
        if (folder === outermost) hideFolder(folder);
      } catch (error) {
        if (systemCodeOf(error) !== 'EEXIST') throw error;
      }
      if ((await fsPromises.lstat(folder)).isDirectory()) continue;
      throw new SyncError(
        'IO_ERROR',
        `"${folder}" is a file or a link, but the adapter needs a folder of its own there. Remove it.`,
      );
    }
    this.#isWritable = true;
  }

  async #writeMarker(signal: AbortSignal | undefined): Promise<void> {
    const write = async (): Promise<void> => {
      if ((await sight(this.path))?.marker !== undefined) return;
      const temp = join(this.scratchFolder, newTempName());
      const handle = await fsPromises.open(temp, 'wx');
      await handle
        .writeFile(`${randomUUID()}\n`)
        .then(() => handle.sync())
        .finally(() => handle.close());
      await inheritOwner(temp, await fsPromises.stat(this.path));
      await whenFree(() => fsPromises.rename(temp, join(this.stateFolder, 'marker')), signal);
      for (const folder of [this.stateFolder, dirname(this.stateFolder), this.path]) {
        await flushFolder(folder);
      }
    };
    await withLock(this.stateFolder, write, { patienceMs: LOCK_PATIENCE_MS, signal });
  }
}
