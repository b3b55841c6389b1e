import { type ListOptions, type RemoteFileInfo, SyncError } from '@cloud-sync/core';
import {
  childOf,
  forEachConcurrently,
  hasCode,
  MAX_FILES,
  tooManyFiles,
} from '@cloud-sync/core/kit';
import { rootMissing } from '../service/errors.js';
import { type BoxFile, foldersOf, infoOf, pathOf, versionOf } from '../service/items.js';
import { byAge, type Children, readFile, readFolder } from '../tree/read-items.js';
import type { Remote } from '../tree/remote.js';

const PARALLEL_REQUESTS = 8;
const MAX_FOLDERS = 1_000_000;
const MAX_DEPTH = 1000;

interface Place {
  id: string;
  path: string;
}

interface Walk {
  files: Map<string, BoxFile>;
  /** By path, so that a second walk reports nothing twice. */
  skipped: Map<string, { reason: string; error?: SyncError }>;
  pages: number;
}

/** Lists every file beneath the root, and renews the cache of ids. */
export async function listFiles(
  remote: Remote,
  options: ListOptions,
): Promise<Map<string, RemoteFileInfo>> {
  remote.ids.clear();
  remote.metadata.tryAgain();
  const walk = await walkTree(remote, options);
  await addOverlooked(remote, walk, options);
  for (const [path, why] of walk.skipped) options.onSkipped?.({ path, ...why });
  const listing = new Map<string, RemoteFileInfo>();
  for (const [path, file] of walk.files) {
    remote.ids.files.set(path, file.id);
    listing.set(path, infoOf(file, path));
  }
  return listing;
}

async function walkTree(remote: Remote, options: ListOptions): Promise<Walk> {
  const walk: Walk = { files: new Map(), skipped: new Map(), pages: 0 };
  const seen = new Set([remote.rootId]);
  let level: Place[] = [{ id: remote.rootId, path: '' }];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw pastLimit('1,000 levels of folders');
    const next: Place[] = [];
    await forEachConcurrently(level, PARALLEL_REQUESTS, async (folder) => {
      const children = await readOrSkip(remote, folder, walk, options);
      if (!children) return;
      remote.ids.learn(folder, children);
      record(walk, folder, children);
      for (const { id, name } of children.folders) {
        const path = childOf(folder.path, name);
        if (name.includes('/')) walk.skipped.set(path, { reason: 'the name holds a slash' });
        else if (seen.has(id)) skipFolder(walk, movedAway(path), options);
        else next.push({ id, path });
        seen.add(id);
      }
      if (walk.files.size > MAX_FILES) throw tooManyFiles('remote');
      if (seen.size > MAX_FOLDERS) throw pastLimit('1,000,000 folders');
    });
    level = next;
  }
  return walk;
}

async function readOrSkip(
  remote: Remote,
  folder: Place,
  walk: Walk,
  options: ListOptions,
): Promise<Children | undefined> {
  try {
    return await readFolder(remote.metadata, folder, options);
  } catch (error) {
    if (!hasCode(error, 'NOT_FOUND', 'PERMISSION_DENIED')) throw error;
    const gone = error.code === 'NOT_FOUND';
    if (folder.path === '') throw gone ? rootMissing(remote.rootId) : error;
    skipFolder(walk, gone ? movedAway(folder.path) : error, options);
    return undefined;
  }
}

/** With nobody to tell, the listing fails: the folder's files would read as deleted. */
function skipFolder(walk: Walk, error: SyncError, options: ListOptions): void {
  if (!options.onSkipped) throw error;
  walk.skipped.set(
    error.path ?? '',
    error.code === 'PERMISSION_DENIED'
      ? { reason: 'Box denies access to the folder', error }
      : { reason: 'the folder was moved or removed while it was being listed' },
  );
}

function record(walk: Walk, folder: Place, children: Children): void {
  walk.pages += children.pages;
  for (const { name, type } of children.others) {
    const reason = `a Box ${type.replaceAll('_', ' ')} has no content to sync`;
    walk.skipped.set(childOf(folder.path, name), { reason });
  }
  for (const file of children.files) {
    const path = childOf(folder.path, file.name);
    if (file.name.includes('/')) {
      walk.skipped.set(path, { reason: 'the name holds a slash' });
      continue;
    }
    // A race has been known to give Box two folders of one name. They are listed as one.
    const twin = walk.files.get(path);
    if (twin) walk.skipped.set(path, { reason: 'Box has two files at this path; the older syncs' });
    if (!twin || byAge(file, twin) < 0) walk.files.set(path, file);
  }
}

/**
 * A walk is no snapshot: a file that moves behind it is on no page, and would read as deleted.
 * So each known file that was seen nowhere is sought again, by id or by a second walk, whichever
 * takes fewer requests.
 */
async function addOverlooked(remote: Remote, walk: Walk, options: ListOptions): Promise<void> {
  if (!options.known || walk.pages === 1) return;
  const seen = new Set(Array.from(walk.files.values(), (file) => file.id));
  const missing: Place[] = [];
  for (const [path, info] of options.known) {
    const id = walk.files.has(path) ? undefined : versionOf(info)?.id;
    if (id && !seen.has(id)) missing.push({ id, path });
  }
  const add = (path: string, file: BoxFile): void => {
    if (!walk.files.has(path) && !seen.has(file.id)) walk.files.set(path, file);
  };
  if (missing.length > walk.pages) {
    const again = await walkTree(remote, options);
    for (const [path, file] of again.files) add(path, file);
    for (const [path, why] of again.skipped) walk.skipped.set(path, why);
    return;
  }
  await forEachConcurrently(missing, PARALLEL_REQUESTS, async (known) => {
    try {
      const file = await readFile(remote.metadata, known, options);
      const folders = file && foldersOf(file, remote.rootId);
      if (file && folders) add(pathOf([...folders, file]), file);
    } catch (error) {
      if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
      walk.skipped.set(known.path, { reason: 'Box has the file, but denies access to it' });
    }
  });
}

function movedAway(path: string): SyncError {
  return new SyncError(
    'LISTING_INCOMPLETE',
    `The Box folder "${path}" was moved or removed while it was being listed. List again.`,
    { path },
  );
}

function pastLimit(limit: string): SyncError {
  return new SyncError(
    'LIMIT_EXCEEDED',
    `The Box folder is past the limit of ${limit}. Split it into several synced folders.`,
  );
}
