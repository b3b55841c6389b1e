import type { SyncError } from '../errors/sync-error.js';
import { systemCodeOf, toLocalError } from '../errors/translate.js';
import { MAX_FILES, tooManyFiles } from '../limits.js';
import { IGNORE_FILE, type IgnoreRules, ignoreRules } from '../names/ignore-rules.js';
import {
  childOf,
  keyOf,
  MANIFEST_NAME,
  STATE_FOLDER,
  STRAY_TEMP_PREFIX,
  unsafePathReason,
} from '../names/paths.js';
import type { TimeSlicer } from '../util/clock.js';
import { decodeText } from '../util/text.js';
import { localChanged } from './reading.js';
import type { LocalStore, StoreEntry } from './store.js';
import { readWhole } from './store-files.js';

/** Hears of everything in the local folder, by its path as the disk spells it. */
export interface Visitor {
  file(path: string, entry: StoreEntry): void;
  folder?(path: string): void;
  ignored?(path: string, kind: 'file' | 'folder'): void;
  skipped?(path: string, reason: string): void;
  unreadable?(path: string, kind: 'file' | 'folder', error: SyncError): void;
  /** A temporary file that a dead run left among the user's. */
  stray?(path: string): void;
}

export async function readIgnoreRules(
  store: LocalStore,
  patterns: readonly string[],
): Promise<IgnoreRules> {
  try {
    const bytes = await readWhole(store, IGNORE_FILE);
    return ignoreRules(bytes ? decodeText(bytes) : '', patterns);
  } catch (error) {
    // Going on without it would upload what the user meant to keep to themselves.
    throw toLocalError(error, `read ${IGNORE_FILE}, which must be a plain file`);
  }
}

/** Visits the local folder, following no link and entering no ignored folder. */
export async function walk(
  store: LocalStore,
  ignores: IgnoreRules,
  visitor: Visitor,
  slicer: TimeSlicer,
): Promise<void> {
  const folders = [''];
  let files = 0;
  for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
    visitor.folder?.(folder);
    for (const name of await namesIn(store, folder, visitor)) {
      if (slicer.due) await slicer.yieldTurn();
      const path = childOf(folder, name);
      const entry = inspect(store, path, name, ignores, visitor);
      if (entry?.kind === 'folder') folders.push(path);
      if (entry?.kind !== 'file') continue;
      if (++files > MAX_FILES) throw tooManyFiles('local');
      visitor.file(path, entry);
    }
  }
}

async function namesIn(store: LocalStore, folder: string, visitor: Visitor): Promise<string[]> {
  try {
    return await store.list(folder);
  } catch (error) {
    if (folder === '') throw toLocalError(error, `list "${store.location}"`);
    const isGone = /^(ENOENT|ENOTDIR)$/.test(systemCodeOf(error) ?? '');
    const fault = isGone ? localChanged(folder) : toLocalError(error, `list "${folder}"`, folder);
    visitor.unreadable?.(folder, 'folder', fault);
    return [];
  }
}

/** Gives the entry if it takes part, and otherwise tells the visitor why not. */
function inspect(
  store: LocalStore,
  path: string,
  name: string,
  ignores: IgnoreRules,
  visitor: Visitor,
): StoreEntry | void {
  if (path === STATE_FOLDER || path === MANIFEST_NAME) return;
  if (name.startsWith(STRAY_TEMP_PREFIX)) return visitor.stray?.(path);
  const key = keyOf(path);
  let entry: StoreEntry | null;
  try {
    entry = store.stat(path);
  } catch (error) {
    if (ignores(key)) return visitor.ignored?.(path, 'file');
    return visitor.unreadable?.(path, 'file', toLocalError(error, `look at "${path}"`, path));
  }
  const isFolder = entry?.kind === 'folder';
  if (ignores(isFolder ? `${key}/` : key))
    return visitor.ignored?.(path, isFolder ? 'folder' : 'file');
  if (!entry) {
    if (name.includes('\uFFFD')) return visitor.skipped?.(path, 'the name is not UTF-8. Rename it');
    return visitor.unreadable?.(path, 'file', localChanged(path));
  }
  if (entry.kind === 'link') return visitor.skipped?.(path, 'it is a link');
  if (entry.kind === 'special')
    return visitor.skipped?.(path, 'it is a socket, a pipe or a device');
  const unsafe = unsafePathReason(path);
  return unsafe ? visitor.skipped?.(path, unsafe) : entry;
}
