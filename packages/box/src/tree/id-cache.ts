import { childOf, foldCase } from '@cloud-sync/core/kit';
import type { Named } from '../service/items.js';
import type { Catalog } from './catalog.js';
import { closestTo, sameSpelling } from './names.js';
import type { Children } from './read-items.js';

/** What look-ups have seen since the catalog was last brought up to date. */
export class Sightings {
  readonly files = new Map<string, string>();
  /** Usually one folder a key, but Box need not fold every letter as we do. None hides the catalog's. */
  readonly folders = new Map<string, Named[]>();

  clear(): void {
    this.files.clear();
    this.folders.clear();
  }
}

/**
 * Which id a path had when it was last seen. Others write too, so each answer is only a guess:
 * a file's is checked before it is used, and a folder's by where the write landed.
 */
export class IdCache {
  readonly #seen: Sightings;
  readonly #catalog: Catalog;

  constructor(seen: Sightings, catalog: Catalog) {
    this.#seen = seen;
    this.#catalog = catalog;
  }

  /** For when the catalog has become the fresher of the two. */
  forgetSightings(): void {
    this.#seen.clear();
  }

  learn(folder: { id: string; path: string }, children: Children): void {
    // Newest first, so that the oldest of two namesakes is what stays.
    for (const { id, name } of children.files.toReversed()) {
      if (!this.#catalog.named('file', folder.id, name))
        this.setFile(childOf(folder.path, name), id);
    }
  }

  file(path: string): string | undefined {
    return this.#seen.files.get(path) ?? this.#catalogued(path);
  }

  setFile(path: string, id: string): void {
    if (this.#catalogued(path) === id) this.forgetFile(path);
    else this.#seen.files.set(path, id);
  }

  forgetFile(path: string): void {
    this.#seen.files.delete(path);
  }

  folder(parentId: string, name: string): Named | undefined {
    const seen = this.#seen.folders.get(folderKey(parentId, name));
    return seen ? closestTo(name, seen) : this.#catalog.named('folder', parentId, name);
  }

  setFolder(parentId: string, { id, name }: Named): void {
    const key = folderKey(parentId, name);
    const others = this.#seen.folders.get(key)?.filter((it) => it.id !== id && it.name !== name);
    this.#seen.folders.set(key, [{ id, name }, ...(others ?? [])]);
  }

  forgetFolder(parentId: string, name: string): void {
    this.#seen.folders.set(folderKey(parentId, name), []);
  }

  #catalogued(path: string): string | undefined {
    const trail = this.#catalog.trailAlong(path);
    const isSpelledSo = sameSpelling(trail.map((entry) => entry.name).join('/'), path);
    return isSpelledSo ? trail.at(-1)?.id : undefined;
  }
}

export function folderKey(parentId: string, name: string): string {
  return `${parentId}/${foldCase(name)}`;
}
