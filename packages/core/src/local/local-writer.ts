import { randomUUID } from 'node:crypto';
import { systemCodeOf } from '../errors/translate.js';
import { childOf, foldCase, parentOf, STRAY_TEMP_PREFIX } from '../names/paths.js';
import type { LocalFile } from '../plan/model.js';
import { FolderKeeper } from './folder-keeper.js';
import { assertUnchanged, hashOfFile, localChanged } from './reading.js';
import { type LocalContext, localFileOf } from './scan.js';
import { type Staged, stageCopy } from './staging.js';
import { COARSE_TICK_MS, msUntilStampIsSafe } from './stamp.js';
import type { StoreEntry } from './store.js';
import { discardFile } from './store-files.js';
import { placeInTrash } from './trash.js';

/**
 * Makes every change to the user's files. Each change is one rename, and no `await` lies between
 * it and the last look at what it replaces.
 */
export class LocalWriter {
  readonly folders: FolderKeeper;
  readonly #context: LocalContext;
  readonly #runMs: number;

  constructor(context: LocalContext) {
    this.#context = context;
    this.#runMs = context.clock.now();
    this.folders = new FolderKeeper(context.store);
  }

  /** Puts staged content at `path`, over `replaced` or over nothing. */
  async place(staged: Staged, path: string, replaced?: LocalFile): Promise<LocalFile> {
    await (replaced ? this.#verifyContent(replaced) : this.#freeName(path));
    try {
      return this.#renameInto(staged, path, replaced);
    } catch (error) {
      if (systemCodeOf(error) !== 'EXDEV') throw error;
    }
    // A subfolder is another mount, which a rename can't reach from the state folder.
    const beside = childOf(parentOf(path), STRAY_TEMP_PREFIX + randomUUID());
    try {
      return this.#renameInto(await stageCopy(this.#context, staged, beside), path, replaced);
    } finally {
      discardFile(this.#context.store, beside);
      discardFile(this.#context.store, staged.path);
    }
  }

  /** Like `place`, but first makes the replaced file safe in the trash. */
  async placeAndKeep(
    staged: Staged,
    replaced: LocalFile,
  ): Promise<{ placed: LocalFile; keptAt: string }> {
    // A copy, not a second link: if the run died here, a link would follow the user's later edits.
    const keptAt = await this.keep(await stageCopy(this.#context, replaced), replaced.path);
    try {
      return { placed: await this.place(staged, replaced.path, replaced), keptAt };
    } catch (error) {
      discardFile(this.#context.store, keptAt);
      throw error;
    }
  }

  /** Files staged content in the trash under `path`, for good. */
  async keep(staged: Staged, path: string): Promise<string> {
    const keptAt = this.#renameIntoTrash(staged.path, path);
    await this.folders.flush();
    return keptAt;
  }

  /** Moves a file to the trash, and says where it is. */
  async remove(file: LocalFile): Promise<string> {
    const { store, hashes } = this.#context;
    await this.#verifyContent(file);
    let keptAt: string;
    try {
      this.#lastLook(file);
      keptAt = this.#renameIntoTrash(file.path, file.path);
    } catch (error) {
      if (systemCodeOf(error) !== 'EXDEV') throw error;
      keptAt = await this.keep(await stageCopy(this.#context, file), file.path);
      this.#lastLook(file);
      store.removeFile(file.path);
    }
    hashes.forget(file.path);
    this.folders.touch(file.path);
    this.folders.prune(file.path);
    return keptAt;
  }

  async move(file: LocalFile, to: string): Promise<LocalFile> {
    const { store, hashes } = this.#context;
    const isRespelling = store.naming.caseInsensitive && foldCase(file.path) === foldCase(to);
    await this.#verifyContent(file);
    if (!isRespelling) await this.#freeName(to);
    const entry = this.#lastLook(file);
    this.folders.prepare(to);
    const occupant = store.stat(to);
    if (occupant && !(isRespelling && occupant.ino === entry.ino)) throw localChanged(to);
    try {
      store.rename(file.path, to);
    } catch (error) {
      if (systemCodeOf(error) !== 'EXDEV') throw error;
      const placed = await this.place(await stageCopy(this.#context, file), to);
      await this.remove(file);
      return placed;
    }
    hashes.forget(file.path);
    this.folders.touch(file.path);
    this.folders.prune(file.path);
    return this.#remember(to, file.sha256, entry);
  }

  #renameInto(staged: Staged, path: string, replaced: LocalFile | undefined): LocalFile {
    const { store } = this.#context;
    const entry = store.stat(staged.path);
    if (!entry) throw localChanged(path);
    if (replaced) {
      const permissions = store.stat(path)?.permissions ?? entry.permissions;
      if (permissions !== entry.permissions) store.setPermissions(staged.path, permissions);
      this.#lastLook(replaced);
    } else {
      this.folders.prepare(path);
      if (store.stat(path)) throw localChanged(path);
    }
    store.rename(staged.path, path);
    return this.#remember(path, staged.sha256, entry);
  }

  #renameIntoTrash(from: string, path: string): string {
    const keptAt = placeInTrash(this.#context.store, this.#runMs, path);
    this.#context.store.rename(from, keptAt);
    this.folders.touch(keptAt);
    return keptAt;
  }

  /** Caches the hash of a file that was `before` until it was renamed to `path`. */
  #remember(path: string, sha256: string, before: StoreEntry): LocalFile {
    const { store, hashes, clock } = this.#context;
    this.folders.touch(path);
    let after: StoreEntry | null = null;
    try {
      after = store.stat(path);
    } catch {
      // The rename is done, and callers take a throw to mean that nothing was replaced.
    }
    const file =
      after && after.size === before.size && after.mtimeMs === before.mtimeMs
        ? localFileOf(path, after, sha256, msUntilStampIsSafe(after, clock.now(), true) === 0)
        : localFileOf(path, before, sha256, false);
    hashes.set(file);
    return file;
  }

  #lastLook(file: LocalFile): StoreEntry {
    this.folders.assertNoLinkAbove(file.path);
    return assertUnchanged(this.#context.store, file);
  }

  /** Where the stamp alone can't show that a file is unchanged, its content has to. */
  async #verifyContent(file: LocalFile): Promise<void> {
    if (file.stampIsSafe) return;
    const { store, clock, signal } = this.#context;
    // Within the tick, a write between this read and the rename would get past the last look too.
    const tickLeftMs = msUntilStampIsSafe(assertUnchanged(store, file), clock.now());
    if (tickLeftMs > 0) await clock.sleep(Math.min(tickLeftMs, COARSE_TICK_MS) + 2, signal);
    const hash = await hashOfFile(store, file, signal);
    if (hash.digest('hex') !== file.sha256) throw localChanged(file.path);
  }

  async #freeName(path: string): Promise<void> {
    if (this.#context.store.stat(path)?.kind !== 'folder') return;
    this.folders.assertNoLinkAbove(path);
    await this.folders.clearEmptyTree(path);
  }
}
