import type { CallOptions, RemoteFileInfo } from '@cloud-sync/core';
import { childOf, foldCase, hasCode, nameOf, parentOf } from '@cloud-sync/core/kit';
import { rootMissing } from '../service/errors.js';
import { type BoxFile, foldersOf, type Named, pathOf, versionOf } from '../service/items.js';
import { closestTo, sameSpelling } from './names.js';
import { type Children, readFile, readFolder } from './read-items.js';
import type { Remote } from './remote.js';

/** What Box has at a path right now. */
export interface Found {
  /** The folders on the way, beneath the root, as far as they exist. */
  folders: Named[];
  /** The file at the path. */
  file?: BoxFile;
  /** A file whose path differs only in case. It takes the name, but is not the file meant. */
  twin?: BoxFile;
}

type LookupOptions = CallOptions & { expected?: RemoteFileInfo | null };

/**
 * Looks a path up afresh: in one request if its id is known, or else folder by folder. If-Match
 * does not notice a move, so this is what shows that a file is still where it was seen.
 */
export async function lookUp(remote: Remote, path: string, options: LookupOptions): Promise<Found> {
  const expectedId = versionOf(options.expected)?.id;
  const guess = remote.ids.files.get(path) ?? expectedId;
  const { folders, file } =
    (guess && (await byId(remote, { id: guess, path }, options))) ||
    (await byWalking(remote, path, options));
  // A write to `docs/a` respells the folder `Docs` under the feet of the rest of its run.
  const isMeant =
    file &&
    sameSpelling(file.name, nameOf(path)) &&
    (sameSpelling(pathOf(folders), parentOf(path)) || file.id === expectedId);
  if (!isMeant) {
    remote.ids.files.delete(path);
    return { folders, twin: file };
  }
  remote.ids.files.set(path, file.id);
  return { folders, file };
}

async function byId(
  remote: Remote,
  guess: { id: string; path: string },
  options: CallOptions,
): Promise<Found | undefined> {
  const file = await readFile(remote.metadata, guess, options);
  const folders = file && foldersOf(file, remote.rootId);
  if (!file || !folders || !sameSpelling(file.name, nameOf(guess.path))) return undefined;
  return foldCase(pathOf(folders)) === foldCase(parentOf(guess.path))
    ? { folders, file }
    : undefined;
}

async function byWalking(remote: Remote, path: string, options: CallOptions): Promise<Found> {
  const folders: Named[] = [];
  let place = { id: remote.rootId, path: '' };
  for (const name of path.split('/').slice(0, -1)) {
    const folder = closestTo(name, (await childrenOf(remote, place, options))?.folders ?? []);
    if (!folder) return { folders };
    folders.push(folder);
    place = { id: folder.id, path: childOf(place.path, folder.name) };
  }
  const children = await childrenOf(remote, place, options);
  return { folders, file: closestTo(nameOf(path), children?.files ?? []) };
}

async function childrenOf(
  remote: Remote,
  folder: { id: string; path: string },
  options: CallOptions,
): Promise<Children | undefined> {
  try {
    const children = await readFolder(remote.metadata, folder, options);
    remote.ids.learn(folder, children);
    return children;
  } catch (error) {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
    if (folder.path === '') throw rootMissing(remote.rootId);
    return undefined;
  }
}
