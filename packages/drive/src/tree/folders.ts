import type { CallOptions } from '@cloud-sync/core';
import { foldersAbove, nameOf, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import type { Entry } from './catalog.js';
import type { Location } from './locate.js';
import type { Remote } from './remote.js';

/** Gives the folder that is to hold a path, creating those that `locate` has just not found. */
export async function ensureAbove(
  remote: Remote,
  { path, chain, ruledOut }: Location,
  options: CallOptions,
): Promise<string> {
  const { catalog, root, turns } = remote;
  let [parent] = chain.at(-1) ?? (await root.current(options, { create: true }));
  for (const step of foldersAbove(path).slice(Math.max(0, chain.length - 1))) {
    const parentId = parent?.id;
    if (parentId === undefined) break;
    parent = await turns.take(step, options, async () => {
      // Another upload may have made it meanwhile.
      const made = catalog
        .foldersAt(step)
        .find((folder) => folder.parentId === parentId && !ruledOut.has(folder.id));
      return made ?? createFolder(remote, parentId, step, options);
    });
  }
  if (parent) return parent.id;
  await root.assertAlive(options);
  throw remoteChanged(path);
}

/**
 * Gives the folder that is to hold a new file, if that folder started empty in this run or can be
 * made now. No search is then needed to know that the name is free.
 */
export async function emptyFolderFor(
  remote: Remote,
  path: string,
  options: CallOptions,
): Promise<string | undefined> {
  const { catalog, root, run, turns } = remote;
  if (catalog.at(path).length > 0) return undefined;
  let folders = catalog.foldersAt('');
  for (const step of foldersAbove(path)) {
    const [parent, twin] = folders;
    if (!parent || twin) return undefined;
    folders = await turns.take(step, options, async () => {
      const known = catalog.foldersAt(step);
      if (known.length > 0 || run.foldersAt(step).length > 0) return known;
      const place = { parentId: parent.id, name: nameOf(step) };
      const isFree =
        run.startedEmpty(parent) || (await root.search.alone([place], options)).length === 0;
      const created = isFree && (await createFolder(remote, parent.id, step, options));
      return created ? [created] : [];
    });
  }
  const [parent, twin] = folders;
  return !twin && run.startedEmpty(parent) ? parent?.id : undefined;
}

async function createFolder(
  { catalog, creator, run }: Remote,
  parentId: string,
  path: string,
  options: CallOptions,
): Promise<Entry | undefined> {
  const created = await withRetry(options, (attempt) =>
    creator.createFolder(parentId, nameOf(path), attempt),
  );
  if (!created) return undefined;
  const entry = { ...created, path, emptyIn: run.id };
  catalog.wrote(entry);
  return entry;
}
