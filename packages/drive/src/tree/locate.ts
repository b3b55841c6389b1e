import type { CallOptions } from '@cloud-sync/core';
import { foldersAbove, nameOf, parentOf } from '@cloud-sync/core/kit';
import { type Item, liesIn, oldestFirst } from '../service/item.js';
import type { Remote } from './remote.js';
import { type Place, searchPlaces } from './search.js';

/** What lies at a path now. */
export interface Location {
  /** The file that syncs: the oldest, if there are twins. */
  file?: Item;
  /** The twin folders that hold the path, oldest first. Empty if there is none yet. */
  parents: readonly Item[];
}

/** Files that may be at a path though the search does not show them. */
export interface Leads {
  ids?: ReadonlyArray<string | undefined>;
  /** A folder that may hold the path. */
  parentId?: string;
  /** A file that Drive has just described, so that it need not be asked for. */
  fresh?: Item;
}

/**
 * Looks at a path as it is now. One search covers the file and every remembered folder above it,
 * so a folder that was trashed, renamed or given a twin is noticed at no extra cost.
 */
export async function locate(
  remote: Remote,
  path: string,
  options: CallOptions,
  { ids = [], parentId, fresh }: Leads = {},
): Promise<Location> {
  const roots = await remote.root.current(options);
  if (roots.length === 0) return { parents: [] };
  const remembered = remote.memory.fileId(path);
  const shown = await searchAlong(remote, roots, path, options);
  let parents = await confirmFolders(remote, roots, path, shown, options);
  const tryParent = async (id: string): Promise<void> => {
    if (parents.some((parent) => parent.id === id)) return;
    const parent = await climbTo(remote, roots, parentOf(path), id, options);
    if (parent) parents = [...parents, parent].sort(oldestFirst);
  };
  if (parentId !== undefined) await tryParent(parentId);

  const candidates = new Set([remembered, fresh?.id, ...ids]);
  for (const item of shown.values()) {
    if (item.kind === 'file' && [nameOf(path), path].includes(item.name)) candidates.add(item.id);
  }
  const files: Item[] = [];
  // By id and last, since this is the check before a write, and the search may be behind.
  for (const id of candidates) {
    if (id === undefined) continue;
    const item = id === fresh?.id ? fresh : await remote.api.get(id, options);
    if (item?.name === nameOf(path) && !item.trashed) await tryParent(item.parentId);
    const isHere = item?.kind === 'file' && isAt(item, path, roots, parents);
    if (isHere) files.push(item);
    // The engine answers a surprise with a new listing, which must not repeat the stale news.
    remote.memory.firsthand.set(id, isHere ? { path, revision: item.revision } : null);
  }
  const [file] = files.sort(oldestFirst);
  remote.memory.setFile(path, file?.id);
  return { file, parents };
}

/** The Dart library stores `a/b.json` as one file of that name, in the sync folder itself. */
export function isAt(
  file: Item,
  path: string,
  roots: readonly Item[],
  parents: readonly Item[],
): boolean {
  return liesIn(file, nameOf(path), parents) || liesIn(file, path, roots);
}

/** Asks for each name of the path in the folders above it, until no new folder turns up. */
async function searchAlong(
  { api, memory }: Remote,
  roots: readonly Item[],
  path: string,
  options: CallOptions,
): Promise<Map<string, Item>> {
  const foldersAt = (at: string): readonly Item[] => (at === '' ? roots : memory.folders(at));
  const above = foldersAbove(path);
  const shown = new Map<string, Item>();
  const asked = new Set<string>();
  for (;;) {
    const places: Place[] = [];
    const ask = (folders: readonly Item[], name: string): void => {
      for (const { id } of folders) {
        if (!asked.has(`${id}/${name}`)) places.push({ parentId: id, name });
        asked.add(`${id}/${name}`);
      }
    };
    for (const step of [...above, path]) ask(foldersAt(parentOf(step)), nameOf(step));
    ask(roots, path);
    if (places.length === 0) return shown;

    for (const item of await searchPlaces(api, places, options)) shown.set(item.id, item);
    for (const step of above) {
      for (const item of shown.values()) {
        if (item.kind !== 'folder' || !liesIn(item, nameOf(step), foldersAt(parentOf(step))))
          continue;
        // The search may still show a folder that this adapter removed.
        if (memory.firsthand.get(item.id) === null) {
          const now = await api.get(item.id, options);
          if (!now || now.trashed) continue;
          memory.firsthand.delete(item.id);
        }
        memory.addFolder(step, item);
      }
    }
  }
}

/** Forgets the remembered folders that are no longer above the path, and gives the innermost. */
async function confirmFolders(
  { api, memory }: Remote,
  roots: readonly Item[],
  path: string,
  shown: ReadonlyMap<string, Item>,
  options: CallOptions,
): Promise<readonly Item[]> {
  let parents = roots;
  for (const step of foldersAbove(path)) {
    const alive: Item[] = [];
    for (const { id } of memory.folders(step)) {
      const now = shown.get(id) ?? (await api.get(id, options));
      if (now && liesIn(now, nameOf(step), parents)) alive.push(now);
      // Another upload may have made this folder and its parent since the step before.
      else if (!now || !liesIn(now, nameOf(step), memory.folders(parentOf(step)))) {
        memory.dropFolder(step, id);
      }
    }
    parents = alive;
  }
  return parents;
}

/** Gives the folder of this id if it is at `path`, going by ids alone. */
async function climbTo(
  remote: Remote,
  roots: readonly Item[],
  path: string,
  id: string,
  options: CallOptions,
): Promise<Item | undefined> {
  if (path === '') return roots.find((root) => root.id === id);
  const folder = id === '' ? null : await remote.api.get(id, options);
  if (!folder || folder.trashed || folder.name !== nameOf(path)) return undefined;
  if (!(await climbTo(remote, roots, parentOf(path), folder.parentId, options))) return undefined;
  remote.memory.addFolder(path, folder);
  return folder;
}
