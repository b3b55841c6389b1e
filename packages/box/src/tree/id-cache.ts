import { childOf, foldCase } from '@cloud-sync/core/kit';
import type { Named } from '../service/items.js';
import { closestTo } from './names.js';
import type { Children } from './read-items.js';

/**
 * Which id a path had when it was last seen. Others write too, so each answer is only a guess:
 * a file's is checked before it is used, and a folder's by where the write landed.
 */
export class IdCache {
  readonly files = new Map<string, string>();
  /** Usually one folder a key, but Box need not fold every letter as we do. */
  readonly #folders = new Map<string, Named[]>();

  clear(): void {
    this.files.clear();
    this.#folders.clear();
  }

  learn(folder: { id: string; path: string }, children: Children): void {
    // Newest first, so that the oldest of two namesakes is what stays.
    for (const file of children.files.toReversed()) {
      this.files.set(childOf(folder.path, file.name), file.id);
    }
    for (const child of children.folders.toReversed()) this.setFolder(folder.id, child);
  }

  folder(parentId: string, name: string): Named | undefined {
    return closestTo(name, this.#folders.get(folderKey(parentId, name)) ?? []);
  }

  setFolder(parentId: string, { id, name }: Named): void {
    const key = folderKey(parentId, name);
    const others = this.#folders.get(key)?.filter((it) => it.id !== id && it.name !== name) ?? [];
    this.#folders.set(key, [{ id, name }, ...others]);
  }

  forgetFolder(parentId: string, name: string): void {
    this.#folders.delete(folderKey(parentId, name));
  }
}

export function folderKey(parentId: string, name: string): string {
  return `${parentId}/${foldCase(name)}`;
}
