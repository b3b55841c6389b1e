import { nameOf, parentOf } from '@cloud-sync/core/kit';
import { type Item, oldestFirst } from '../service/item.js';

/** Where a version of a file should be. */
export interface Sighting {
  path: string;
  revision?: string;
}

/**
 * What this adapter last saw at each path. Drive's search lags, so these ids are the way to what
 * it does not show yet. They are leads: each is checked before anything rests on it.
 */
export class Memory {
  /**
   * What own writes and looks by id have shown, until a listing agrees with it. Null stands for
   * an item that has left its place.
   */
  readonly firsthand = new Map<string, Sighting | null>();
  readonly #folders = new Map<string, Item[]>();
  readonly #fileIds = new Map<string, Map<string, string>>();

  /** The twin folders at a path, oldest first. */
  folders(path: string): readonly Item[] {
    return this.#folders.get(path) ?? [];
  }

  addFolder(path: string, folder: Item): void {
    const others = this.folders(path).filter(({ id }) => id !== folder.id);
    this.#folders.set(path, [...others, folder].sort(oldestFirst));
  }

  dropFolder(path: string, folderId: string): void {
    const others = this.folders(path).filter(({ id }) => id !== folderId);
    if (others.length > 0) this.#folders.set(path, others);
    else this.#folders.delete(path);
  }

  fileId(path: string): string | undefined {
    return this.#fileIds.get(parentOf(path))?.get(nameOf(path));
  }

  hasFilesIn(folderPath: string): boolean {
    return this.#fileIds.has(folderPath);
  }

  setFile(path: string, id: string | undefined): void {
    const names = this.#fileIds.get(parentOf(path)) ?? new Map<string, string>();
    if (id === undefined) names.delete(nameOf(path));
    else names.set(nameOf(path), id);
    if (names.size > 0) this.#fileIds.set(parentOf(path), names);
    else this.#fileIds.delete(parentOf(path));
  }

  wrote(path: string, file: Item): void {
    this.setFile(path, file.id);
    this.firsthand.set(file.id, { path, revision: file.revision });
  }

  removed(path: string, fileId: string): void {
    if (this.fileId(path) === fileId) this.setFile(path, undefined);
    this.firsthand.set(fileId, null);
  }

  /** Makes way for a new listing. */
  forgetPaths(): void {
    this.#folders.clear();
    this.#fileIds.clear();
  }
}
