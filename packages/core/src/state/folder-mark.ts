import type { LocalStore } from '../local/store.js';
import { MANIFEST_NAME, STATE_FOLDER } from '../names/paths.js';
import { sha256Of } from '../util/bytes.js';
import type { FolderMark, SyncRecord } from './records.js';

export function markOf(store: LocalStore): FolderMark {
  const state = store.stat(STATE_FOLDER);
  return {
    path: sha256Of(store.location).slice(0, 16),
    inode: state?.ino ?? -1,
    // Where the disk keeps no birth time, Node gives the change time in its place.
    bornMs: state && state.birthtimeMs !== state.ctimeMs ? state.birthtimeMs : 0,
  };
}

/** A folder that was renamed keeps its inode, and one that was remounted keeps its path. */
export function isSameFolder(a: FolderMark, b: FolderMark): boolean {
  const samePath = a.path === b.path;
  const sameInode = a.inode === b.inode;
  if (a.bornMs === 0 || b.bornMs === 0) return samePath && sameInode;
  return a.bornMs === b.bornMs && (samePath || sameInode);
}

/** Whether the manifest is another file than the one that it was written to: a backup put back. */
export function wasRestored(store: LocalStore, owner: NonNullable<SyncRecord['owner']>): boolean {
  const [found, folder] = [store.stat(MANIFEST_NAME), markOf(store)];
  // A disk that numbers its files anew at each mount has renumbered the state folder too.
  if (!found || !owner.file || folder.inode !== owner.folder.inode) return false;
  // A freed number is soon used again. Only a later birth counts, since Windows gives a file the
  // birth time of the one that it replaces.
  const isYounger = folder.bornMs !== 0 && found.birthtimeMs > owner.file.bornMs;
  return found.ino !== owner.file.inode || isYounger;
}
