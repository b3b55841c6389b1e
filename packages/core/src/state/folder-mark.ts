import type { LocalStore } from '../local/store.js';
import { STATE_FOLDER } from '../names/paths.js';
import { sha256Of } from '../util/bytes.js';
import type { FolderMark } from './records.js';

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
