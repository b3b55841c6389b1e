import type { Item } from '../service/item.js';

/** Drive nests folders 100 deep. Folders that move as we look can appear to hold each other. */
const MAX_DEPTH = 200;

/** A set of items, as far as their paths need it. */
export interface Family {
  isRoot(id: string): boolean;
  itemOf(id: string): Item | null | undefined;
}

/** Gives undefined outside the sync folder, and null where a slash in a name prevents a path. */
export function pathIn(family: Family, item: Item): string | null | undefined {
  // The Dart library stores `a/b.json` as one file of that name, in the sync folder itself.
  if (item.kind !== 'folder' && family.isRoot(item.parentId)) return item.name || null;
  const names: string[] = [];
  for (let at: Item | null | undefined = item; at && names.length <= MAX_DEPTH; ) {
    names.push(at.name);
    if (family.isRoot(at.parentId)) {
      return names.some((name) => name === '' || name.includes('/'))
        ? null
        : names.reverse().join('/');
    }
    at = family.itemOf(at.parentId);
  }
  return undefined;
}
