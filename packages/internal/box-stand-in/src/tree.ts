import type { Piece } from './content.js';
import { Refusal } from './http.js';

interface Base {
  id: string;
  name: string;
  parent: Folder | undefined;
  etag: number;
  trashed: boolean;
}

export interface Folder extends Base {
  type: 'folder';
  children: Set<Item>;
  /** What the signed-in user may do here and beneath. */
  role: 'editor' | 'viewer' | 'none';
}

export interface Version {
  id: string;
  sha1: string;
  size: number;
  pieces: Piece[];
  modifiedAt: Date;
  /** How many more downloads answer 202. */
  pendingPolls: number;
}

export interface File extends Base {
  type: 'file';
  current: Version;
  versions: Version[];
  /** `global/properties`, which belongs to the file and not to a version. */
  properties: Record<string, unknown> | undefined;
}

export interface WebLink extends Base {
  type: 'web_link';
}

export type Item = Folder | File | WebLink;

/** The items of one account. */
export class Tree {
  readonly root: Folder;
  readonly #items = new Map<string, Item>();
  #lastId = 100_000;

  constructor() {
    this.root = { ...this.#base('All Files', undefined), ...emptyFolder(), id: '0' };
    this.#items.set('0', this.root);
  }

  nextId(): string {
    return String(++this.#lastId);
  }

  /** Throws Box's 404 for an item that is unknown or in the trash. */
  get<T extends Item['type']>(type: T, id: string | undefined): Extract<Item, { type: T }> {
    const item = this.#items.get(id ?? '');
    if (item?.type !== type) throw new Refusal(404, 'not_found');
    if (isTrashed(item)) throw new Refusal(404, 'trashed');
    assertMay('read', item);
    return item as Extract<Item, { type: T }>;
  }

  all(): Item[] {
    return [...this.#items.values()];
  }

  addFolder(parent: Folder, name: string): Folder {
    return this.#add({ ...this.#base(name, parent), ...emptyFolder() });
  }

  addFile(parent: Folder, name: string, current: Version): File {
    const base = this.#base(name, parent);
    return this.#add({
      ...base,
      type: 'file',
      current,
      versions: [current],
      properties: undefined,
    });
  }

  addWebLink(parent: Folder, name: string): WebLink {
    return this.#add({ ...this.#base(name, parent), type: 'web_link' });
  }

  #base(name: string, parent: Folder | undefined): Base {
    return { id: this.nextId(), name, parent, etag: 0, trashed: false };
  }

  #add<T extends Item>(item: T): T {
    this.#items.set(item.id, item);
    item.parent?.children.add(item);
    return item;
  }
}

function emptyFolder(): Pick<Folder, 'type' | 'children' | 'role'> {
  return { type: 'folder', children: new Set(), role: 'editor' };
}

export function addVersion(file: File, version: Version): void {
  file.versions.push(version);
  file.current = version;
  file.etag++;
}

/** A move leaves the etag alone, so If-Match does not guard against one. */
export function relocate(item: Item, parent: Folder, name: string): void {
  if (name !== item.name) item.etag++;
  item.parent?.children.delete(item);
  parent.children.add(item);
  item.parent = parent;
  item.name = name;
}

export function trash(item: Item): void {
  item.parent?.children.delete(item);
  item.trashed = true;
}

export function isTrashed(item: Item): boolean {
  return [...ancestorsOf(item), item].some((it) => it.trashed);
}

/** From All Files down to the item's parent. */
export function ancestorsOf(item: Item): Folder[] {
  return item.parent ? [...ancestorsOf(item.parent), item.parent] : [];
}

/** Files, folders and links share one set of names, in which case is ignored. */
export function childNamed(folder: Folder, name: string): Item | undefined {
  const lower = name.toLowerCase();
  for (const child of folder.children) if (child.name.toLowerCase() === lower) return child;
  return undefined;
}

export function assertMay(action: 'read' | 'write', item: Item): void {
  const denied = [...ancestorsOf(item), item].some(
    (it) => it.type === 'folder' && (action === 'read' ? it.role === 'none' : it.role !== 'editor'),
  );
  if (denied) throw new Refusal(403, 'access_denied_insufficient_permissions');
}
