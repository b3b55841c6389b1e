import { foldersAbove, parentOf } from '../names/paths.js';
import { TRASH_FOLDER, timeAsName, timeOfName } from '../names/layout.js';
import { DAY_MS } from '../util/clock.js';
import type { LocalStore } from './store.js';
import { listIfPresent, makeFolders, removeTree } from './store-files.js';

/** Gives a free place for `path` in the trash of the run that began at `runMs`, ready to write. */
export function placeInTrash(store: LocalStore, runMs: number, path: string): string {
  for (let shelf = 1; ; shelf++) {
    const place = `${TRASH_FOLDER}/${timeAsName(runMs)}${shelf > 1 ? `-${shelf}` : ''}/${path}`;
    const isBlocked = (folder: string): boolean =>
      (store.stat(folder)?.kind ?? 'folder') !== 'folder';
    // The first two folders are the state folder and the trash: another shelf would not help there.
    if (foldersAbove(place).slice(2).some(isBlocked) || store.stat(place)) continue;
    makeFolders(store, parentOf(place));
    return place;
  }
}

/** Goes by when a file was trashed, which its folder's name says, and never by the file's own age. */
export async function expireTrash(
  store: LocalStore,
  now: number,
  trashDays: number,
): Promise<void> {
  for (const name of await listIfPresent(store, TRASH_FOLDER)) {
    if (now - timeOfName(name) > trashDays * DAY_MS)
      await removeTree(store, `${TRASH_FOLDER}/${name}`);
  }
}
