import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { lstat, mkdir, open, readFile, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { SyncError } from '@cloud-sync/core';
import {
  flushFolder,
  foldsCase,
  STATE_FOLDER,
  sha256Of,
  sweepLock,
  systemCodeOf,
  withLock,
} from '@cloud-sync/core/kit';
import { isAbsent, isRefused, rootNotFound, unlessAbsent } from './errors.js';
import { realPathOf } from './real-path.js';
import { newTempName, sweep } from './scratch.js';

/** Longer than it takes for the lock of a machine that has gone silent to be taken over. */
export const LOCK_PATIENCE_MS = 90_000;

const MISSING = 'missing';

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
  /** Whether the disk takes `A` and `a` for one name, as of the last `look`. */
  foldsCase = false;

  #seen: string | undefined;
  #isWritable = false;

  constructor(path: string) {
    this.path = path;
    this.stateFolder = join(path, STATE_FOLDER, 'remote');
    this.scratchFolder = join(this.stateFolder, 'incoming');
  }

  /** Creates the directory and its marker, and clears away what dead processes left. */
  async ensure(signal: AbortSignal | undefined): Promise<void> {
    if (!(await this.#stat())) await this.#create();
    this.#isWritable = false;
    try {
      await this.#makeOwnFolders();
      if ((await this.#readMarker()) === undefined) await this.#writeMarker(signal);
      await sweep(this.scratchFolder);
      await sweepLock(this.stateFolder);
    } catch (error) {
      // A disk that is read-only or full can still be pulled from; each write reports the fault.
      if (!isRefused(error) && !/^(ENOSPC|EDQUOT)$/.test(systemCodeOf(error) ?? '')) throw error;
    }
    await this.look();
  }

  /** Names the directory that is there now, which is from then on the one expected. */
  async id(): Promise<string> {
    return `folder:${await realPathOf(this.path)}#${await this.look()}`;
  }

  /** Takes note of which directory is there now, and of how its disk treats names. */
  async look(): Promise<string> {
    const identity = await this.#identify();
    this.foldsCase = await foldsCase(this.path);
    if (identity !== this.#seen) this.#isWritable = false;
    this.#seen = identity;
    return identity;
  }

  /** Rejects with `REMOTE_NOT_FOUND` if the directory last seen is gone. Says whether one exists. */
  async assertUnchanged(): Promise<boolean> {
    if (this.#seen === undefined || this.#seen === MISSING) return (await this.look()) !== MISSING;
    if ((await this.#identify()) === this.#seen) return true;
    // It is the same directory, and another process has only given it a marker since.
    if ((await this.#identifyByNumber()) === this.#seen) return true;
    throw rootNotFound(this.path, 'vanished or was replaced during the run');
  }

  /** Makes sure of the adapter's own folders, but never creates the directory itself. */
  async prepareToWrite(): Promise<void> {
    if (this.#isWritable) return;
    if (!(await this.assertUnchanged())) throw rootNotFound(this.path, 'does not exist');
    await this.#makeOwnFolders();
  }

  async #create(): Promise<void> {
    const first = await mkdir(this.path, { recursive: true }).catch((error: unknown) => {
      if (!isAbsent(error) && systemCodeOf(error) !== 'EEXIST') throw error;
      throw rootNotFound(this.path, "can't be created, as a file or a broken link is in the way");
    });
    for (let made = this.path; first && made.length >= first.length; made = dirname(made)) {
      await flushFolder(dirname(made));
    }
  }

  async #makeOwnFolders(): Promise<void> {
    for (const folder of [dirname(this.stateFolder), this.stateFolder, this.scratchFolder]) {
      await mkdir(folder).catch((error: unknown) => {
        if (systemCodeOf(error) !== 'EEXIST') throw error;
      });
      if ((await lstat(folder)).isDirectory()) continue;
      throw new SyncError(
        'IO_ERROR',
        `"${folder}" is a file or a link, but the adapter needs a folder of its own there. Remove it.`,
      );
    }
    this.#isWritable = true;
  }

  async #writeMarker(signal: AbortSignal | undefined): Promise<void> {
    const write = async (): Promise<void> => {
      if ((await this.#readMarker()) !== undefined) return;
      const temp = join(this.scratchFolder, newTempName());
      const handle = await open(temp, 'wx');
      await handle
        .writeFile(`${randomUUID()}\n`)
        .then(() => handle.sync())
        .finally(() => handle.close());
      await rename(temp, join(this.stateFolder, 'marker'));
      for (const folder of [this.stateFolder, dirname(this.stateFolder), this.path]) {
        await flushFolder(folder);
      }
    };
    await withLock(this.stateFolder, write, { patienceMs: LOCK_PATIENCE_MS, signal });
  }

  async #readMarker(): Promise<string | undefined> {
    const file = join(this.stateFolder, 'marker');
    for (const folder of [dirname(this.stateFolder), this.stateFolder]) {
      if (!(await unlessAbsent(lstat(folder)))?.isDirectory()) return undefined;
    }
    if (!(await unlessAbsent(lstat(file)))?.isFile()) return undefined;
    const text = await readFile(file, { flag: constants.O_RDONLY | constants.O_NOFOLLOW });
    return sha256Of(text).slice(0, 32);
  }

  async #identify(): Promise<string> {
    const marker = await unlessAbsent(this.#readMarker()).catch((error: unknown) => {
      if (isRefused(error)) return undefined;
      throw error;
    });
    return marker ?? this.#identifyByNumber();
  }

  /** With no marker, the folder's number at least tells a disk from the bare mount point. */
  async #identifyByNumber(): Promise<string> {
    const found = await this.#stat();
    return found ? `unmarked-${found.ino}` : MISSING;
  }

  async #stat(): Promise<{ ino: number } | undefined> {
    const found = await unlessAbsent(stat(this.path));
    if (found && !found.isDirectory()) throw rootNotFound(this.path, 'is a file');
    return found;
  }
}
