import type { CallOptions } from '@cloud-sync/core';
import { foldersAbove, parentOf } from '@cloud-sync/core/kit';
import { limitedAccess } from '../service/errors.js';
import { type Item, liesIn } from '../service/item.js';
import { type Location, locate } from './locate.js';
import type { Remote } from './remote.js';

/** Throws unless the absence of a file at this location shows that there is none. */
export async function assertInReach(
  { api, root }: Remote,
  { path, chain }: Location,
  options: CallOptions,
): Promise<void> {
  const above = foldersAbove(path);
  for (let depth = chain.length - 1; depth > 0; depth--) {
    const folders = await Promise.all((chain[depth] ?? []).map(({ id }) => api.get(id, options)));
    if (folders.some((now) => now?.isLimited)) throw limitedAccess(above[depth - 1] ?? '', path);
    if (folders.every((now) => now && !now.trashed)) return;
  }
  await root.assertAlive(options);
}

/** Finds the others of its kind beside an item that was just put at `path`, as Drive allows. */
export async function rivalsOf(
  remote: Remote,
  path: string,
  own: Item,
  options: CallOptions,
): Promise<Item[]> {
  const { api, catalog, root, run } = remote;
  const isRival = ({ id, kind }: Item): boolean => id !== own.id && kind === own.kind;
  const parents = catalog.foldersAt(parentOf(path));
  const [parent] = parents;
  // A folder that is new to us may have a twin by now, so then the whole path is looked at.
  if (parents.length !== 1 || parent?.id !== own.parentId || run.startedEmpty(parent)) {
    return (await locate(remote, path, options, { fresh: own })).items.filter(isRival);
  }
  const rivals: Item[] = [];
  const shown = await root.search.alone([{ parentId: parent.id, name: own.name }], options);
  for (const { id } of shown.filter(isRival)) {
    const now = await api.get(id, options);
    if (!now || !liesIn(now, own.name, parents)) continue;
    catalog.doubt(id, path);
    rivals.push(now);
  }
  return rivals;
}
