import { childOf } from '@cloud-sync/core/kit';
import { type Item, oldestFirst } from '../service/item.js';

/** The sync folder as paths, with what does not fit them. */
export interface View {
  files: Map<string, Item>;
  folders: Array<[path: string, folder: Item]>;
  skipped: Array<{ path: string; reason: string }>;
}

const REASONS = {
  document: 'a Google document has no bytes to sync',
  shortcut: 'Drive shortcuts are not followed',
  slash: 'its name on Drive holds a slash; rename it there',
  twin: 'Drive holds several files of this name and only the oldest syncs; rename or delete the others',
};

/** The items found so far, by id. It does no I/O. */
export class Tree {
  readonly items = new Map<string, Item>();
  readonly #roots: Item[];

  constructor(roots: readonly Item[]) {
    this.#roots = [...roots];
  }

  /** Takes a folder for a twin of the sync folder, if that is what it is. */
  addRoot(folder: Item): boolean {
    const isTwin = this.#roots.some(
      (root) => root.name === folder.name && root.parentId === folder.parentId && root.parentId,
    );
    if (isTwin) this.#roots.push(folder);
    return isTwin;
  }

  has(id: string): boolean {
    return this.items.has(id) || this.#isRoot(id);
  }

  /** Gives undefined outside the sync folder, and null where a slash in a name prevents a path. */
  pathOf(item: Item): string | null | undefined {
    // The Dart library stores `a/b.json` as one file of that name, in the sync folder itself.
    if (item.kind !== 'folder' && this.#isRoot(item.parentId)) return item.name;
    const names: string[] = [];
    // Folders that move during a listing can appear to hold each other.
    for (let at: Item | undefined = item; at && names.length <= this.items.size; ) {
      names.push(at.name);
      if (this.#isRoot(at.parentId)) {
        return names.some((name) => name.includes('/')) ? null : names.reverse().join('/');
      }
      at = this.items.get(at.parentId);
    }
    return undefined;
  }

  /** Twin folders merge, since they share a path. Of twin files the oldest is taken. */
  view(known: ReadonlyMap<string, { path: string }>): View {
    const view: View = { files: new Map(), folders: [], skipped: [] };
    const twins = new Set<string>();
    for (const item of this.items.values()) {
      const path = this.pathOf(item);
      if (path === undefined) continue;
      if (path === null) this.#reportSlash(item, view);
      else if (item.kind === 'folder') view.folders.push([path, item]);
      else if (item.kind !== 'file') view.skipped.push({ path, reason: REASONS[item.kind] });
      else {
        const other = view.files.get(path);
        if (other) twins.add(path);
        if (!other || oldestFirst(item, other) < 0) view.files.set(path, item);
      }
    }
    for (const path of twins) view.skipped.push({ path, reason: REASONS.twin });
    // A file that still exists, under a name that can't be listed, has not been deleted.
    for (const [id, { path }] of known) {
      const item = this.items.get(id);
      if (item && this.pathOf(item) === null && !view.files.has(path)) {
        view.skipped.push({ path, reason: 'it was moved on Drive to a name that holds a slash' });
      }
    }
    return view;
  }

  #reportSlash(item: Item, view: View): void {
    const parent = this.items.get(item.parentId);
    const folder = parent ? this.pathOf(parent) : '';
    if (typeof folder !== 'string') return;
    // With a real slash, the report would block the nested path that reads the same.
    const path = childOf(folder, item.name.replaceAll('/', '\uff0f'));
    view.skipped.push({ path, reason: REASONS.slash });
  }

  #isRoot(id: string): boolean {
    return this.#roots.some((root) => root.id === id);
  }
}
