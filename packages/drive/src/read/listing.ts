import type { ListOptions, RemoteFileInfo } from '@cloud-sync/core';
import {
  forEachConcurrently,
  hasCode,
  MAX_FILES,
  parentOf,
  tooManyFiles,
} from '@cloud-sync/core/kit';
import { fileIdOf, type Item, infoOf } from '../service/item.js';
import type { Sighting } from '../tree/catalog.js';
import type { Remote } from '../tree/remote.js';
import { PARALLEL_READS, searchAlone, searchPlaces } from '../tree/search.js';
import { Tree } from './found-items.js';

/** The limit on files, with room for their folders. The engine counts exactly. */
const MAX_ITEMS = 2 * MAX_FILES;

/** Lists the sync folder. Unless `readOnly`, it also restores folders that were wrongly pruned. */
export async function listFiles(
  remote: Remote,
  options: ListOptions,
): Promise<Map<string, RemoteFileInfo>> {
  const { root, memory, folders } = remote;
  // Known files belong to the folder that `id` named, even if another has taken its place since.
  const roots = await (options.known ? root.current(options) : root.find(options));
  if (roots.length === 0) return new Map();

  const known = new Map<string, Sighting>();
  for (const [key, { path = key, revision }] of options.known ?? []) {
    const id = fileIdOf({ revision });
    if (id) known.set(id, { path, revision });
  }
  const listing = new Listing(remote, roots, options);
  await listing.descend(roots);
  await listing.confirm(known);
  await root.assertAlive(options);
  for (const folder of options.readOnly ? [] : listing.wronglyPruned) {
    await folders.restore(folder, options).catch((error: unknown) => {
      if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
    });
  }

  const view = listing.tree.view(known);
  memory.forgetPaths();
  for (const [path, folder] of view.folders) memory.addFolder(path, folder);
  const files = new Map<string, RemoteFileInfo>();
  for (const [path, file] of view.files) {
    memory.setFile(path, file.id);
    files.set(path, infoOf(path, file));
  }
  for (const skipped of view.skipped) options.onSkipped?.(skipped);
  return files;
}

/** One walk over the sync folder. */
class Listing {
  readonly tree: Tree;
  /** Folders that a sync trashed as empty, though a known file was in them. */
  readonly wronglyPruned = new Set<Item>();
  readonly #remote: Remote;
  readonly #roots: readonly Item[];
  readonly #options: ListOptions;
  readonly #fetched = new Map<string, Promise<Item | null>>();

  constructor(remote: Remote, roots: readonly Item[], options: ListOptions) {
    this.#remote = remote;
    this.#roots = roots;
    this.#options = options;
    this.tree = new Tree(roots);
  }

  /** Drive has no recursive listing, so this goes a level at a time, many folders to a query. */
  async descend(folders: readonly Item[]): Promise<void> {
    for (let level = folders; level.length > 0; ) {
      const places = level.map(({ id }) => ({ parentId: id }));
      level = this.#addNew(await searchPlaces(this.#remote.api, places, this.#options));
    }
  }

  /**
   * The search may lag or leave items out, and says nothing of it. So where it differs from what
   * earlier runs left or this adapter saw firsthand, the item is asked for by id, and that counts.
   */
  async confirm(known: ReadonlyMap<string, Sighting>): Promise<void> {
    const { firsthand } = this.#remote.memory;
    for (const [id, sighting] of firsthand) if (this.#agrees(id, sighting)) firsthand.delete(id);
    const doubts = [...known, ...firsthand].filter(([id, sighting]) => !this.#agrees(id, sighting));
    if (doubts.length === 0) return;

    await this.#listAgain(
      doubts.flatMap(([id, seen]) => (seen && !this.tree.has(id) ? [seen] : [])),
    );
    const ids = new Set(doubts.filter(([id, seen]) => !this.#agrees(id, seen)).map(([id]) => id));
    const missed: Item[] = [];
    await forEachConcurrently(ids, PARALLEL_READS, async (id) => {
      const shown = this.tree.items.get(id);
      const now = await this.#fetch(id);
      const isInside = now !== null && (await this.#attach(now, missed));
      if (!isInside && !(now && this.wronglyPruned.has(now))) this.tree.items.delete(id);
      const searchIsRight = isInside
        ? shown?.revision === now.revision &&
          shown.name === now.name &&
          shown.parentId === now.parentId
        : shown === undefined;
      if (searchIsRight) firsthand.delete(id);
    });
    await this.descend(missed);
  }

  #agrees(id: string, sighting: Sighting | null): boolean {
    const item = this.tree.items.get(id);
    if (!item || !sighting) return !item && !sighting;
    const path = this.tree.pathOf(item);
    return item.revision === sighting.revision && path?.normalize() === sighting.path.normalize();
  }

  /** Asks alone for the folders that lack a file, which also finds a file that took its place. */
  async #listAgain(lacking: readonly Sighting[]): Promise<void> {
    if (lacking.length === 0) return;
    const paths = new Set(lacking.map(({ path }) => parentOf(path)));
    const places = [...this.tree.items.values()]
      .filter((item) => item.kind === 'folder' && paths.has(this.tree.pathOf(item) ?? '/'))
      .concat(paths.has('') && this.#roots.length > 1 ? this.#roots : [])
      .map(({ id }) => ({ parentId: id }));
    await this.descend(this.#addNew(await searchAlone(this.#remote.api, places, this.#options)));
  }

  /** Adds an item if it lies in the sync folder, and notes in `missed` the unlisted folders above. */
  async #attach(item: Item, missed: Item[]): Promise<boolean> {
    if (item.trashed === 'itself' || item.trashed === 'pruned') return false;
    const above: Item[] = [];
    let top = item;
    // Beneath something trashed, even a listed folder is asked for: the search may be behind.
    while (top.trashed || !this.tree.has(top.parentId)) {
      const parent = top.parentId === '' ? null : await this.#fetch(top.parentId);
      if (!parent || parent.trashed === 'itself' || above.includes(parent)) return false;
      if (!parent.trashed && this.tree.has(parent.id)) break;
      if (!parent.trashed && this.tree.addRoot(parent)) {
        missed.push(parent);
        break;
      }
      above.push(parent);
      top = parent;
    }
    const pruned = above.filter(({ trashed }) => trashed === 'pruned');
    if (item.trashed && pruned.length === 0) {
      // Nothing above it is in the trash now, so a folder may just have been restored.
      const again = await this.#remote.api.get(item.id, this.#options);
      if (!again || again.trashed) return false;
    }
    for (const folder of pruned.reverse()) this.wronglyPruned.add(folder);
    for (const folder of this.#addNew([item, ...above])) missed.push(folder);
    this.tree.items.set(item.id, item);
    return true;
  }

  #fetch(id: string): Promise<Item | null> {
    const fetched = this.#fetched.get(id) ?? this.#remote.api.get(id, this.#options);
    this.#fetched.set(id, fetched);
    return fetched;
  }

  /** Gives the folders among the items that are new. What was asked for by id is not overruled. */
  #addNew(items: readonly Item[]): Item[] {
    const folders: Item[] = [];
    for (const item of items) {
      if (this.tree.has(item.id) || (item.kind !== 'folder' && this.#fetched.has(item.id)))
        continue;
      this.tree.items.set(item.id, item);
      if (item.kind === 'folder') folders.push(item);
    }
    if (this.tree.items.size <= MAX_ITEMS) return folders;
    throw tooManyFiles('remote');
  }
}
