import { randomUUID } from 'node:crypto';
import type { CallOptions } from '@cloud-sync/core';
import { debug, foldersAbove, hasCode } from '@cloud-sync/core/kit';
import { ITEM_FIELDS, type Item, isSameState, PRUNED_MARK } from '../service/item.js';
import type { Catalog } from './catalog.js';
import type { Location } from './locate.js';
import type { Remote } from './remote.js';

/** The first release set this mark on every folder, so it does not tell one trashing from another. */
const FIXED_MARK = 'true';
/** Git takes a repository without some of its empty folders for none. */
const INSIDE_GIT = /(^|\/)\.git(\/|$)/i;

/** Trashes the folders above a path that are empty. A folder left behind is no failure. */
export async function pruneAbove(
  remote: Remote,
  { path, chain }: Location,
  options: CallOptions,
): Promise<void> {
  if (!remote.mayPrune) return;
  const steps = foldersAbove(path).slice(0, Math.max(0, chain.length - 1));
  try {
    for (const [depth, step] of [...steps.entries()].reverse()) {
      if (INSIDE_GIT.test(step)) return;
      for (const folder of chain[depth + 1] ?? []) {
        const task = (): Promise<boolean> => prune(remote, step, folder, options);
        if (!(await remote.turns.take(step, options, task))) return;
      }
    }
  } catch (error) {
    options.signal?.throwIfAborted();
    debug(`drive: left a folder above "${path}": ${String(error)}`);
  }
}

/**
 * Whether a sync trashed this folder, and no person. A mark that the folder already bore outside
 * the trash is left from an earlier time.
 */
export function wasPruned(folder: Item, catalog: Catalog): boolean {
  if (folder.trashed !== 'itself' || !folder.prunedMark) return false;
  const seen = catalog.get(folder.id);
  return folder.prunedMark !== (seen ? seen.prunedMark : FIXED_MARK);
}

/**
 * Takes the mark off folders, and brings back those that were pruned with something in them. On a
 * folder that a person restored, the mark would mislead every device that has not seen it.
 */
export async function unmark(
  { api }: Remote,
  folders: Iterable<Item>,
  options: CallOptions,
): Promise<void> {
  for (const { id, name, trashed } of folders) {
    const metadata = { properties: { [PRUNED_MARK]: null }, ...(trashed && { trashed: false }) };
    await api
      .amend({ doing: `restore the folder "${name}"`, fileId: id, metadata }, options)
      .catch((error: unknown) => {
        if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
      });
  }
}

/**
 * Drive can't remove a folder only if it is empty, so this looks before and after. A file that
 * both looks miss is known to the device that wrote it, whose next run finds the mark and
 * restores the folder.
 */
async function prune(
  remote: Remote,
  path: string,
  folder: Item,
  options: CallOptions,
): Promise<boolean> {
  const { api, catalog, root, run, turns } = remote;
  const { id } = folder;
  if (catalog.hasLeft(id)) return true;
  const isInUse = (): boolean => turns.hasWriter(path) || catalog.hasChildren(id);
  if (isInUse()) return false;
  // In a shared drive every folder has the drive's members, so only further people count.
  const sharing = folder.driveId ? 'hasAugmentedPermissions' : 'shared';
  const now = await api.get(id, options, `${ITEM_FIELDS},${sharing}`);
  if (!now || now.isShared || now.isLimited || !isSameState(now, folder)) return false;
  const before = await root.search.alone([{ parentId: id }], options);
  if ((await holdsAny(remote, id, before, options)) || isInUse()) return false;

  const metadata = { trashed: true, properties: { [PRUNED_MARK]: randomUUID() } };
  await api.write({ doing: `remove "${path}"`, fileId: id, metadata }, options);
  if (await holdsAny(remote, id, await root.search.withTrash(id, options), options)) {
    await unmark(remote, [{ ...now, trashed: 'itself' }], options);
    return false;
  }
  catalog.deleted(id, path);
  run.dropFolder(path, id);
  return true;
}

async function holdsAny(
  { api, catalog }: Remote,
  folderId: string,
  shown: readonly Item[],
  options: CallOptions,
): Promise<boolean> {
  for (const child of shown.filter(({ trashed }) => trashed !== 'itself')) {
    // The search may still show what this adapter has just moved or removed.
    const isKnown = catalog.hasLeft(child.id) || catalog.get(child.id);
    const now = isKnown ? await api.get(child.id, options) : child;
    if (now?.parentId === folderId && now.trashed !== 'itself') return true;
  }
  return false;
}
