import { systemCodeOf, toLocalError } from '../errors/translate.js';
import { MAX_FILES, tooManyFiles } from '../limits.js';
import type { IgnoreRules } from '../names/ignore-rules.js';
import {
  childOf,
  foldCase,
  foldersAbove,
  keyOf,
  MANIFEST_NAME,
  nameOf,
  parentOf,
  STATE_FOLDER,
  STRAY_TEMP_PREFIX,
  unsafePathReason,
} from '../names/paths.js';
import { EVICTED_REASON, evictedBy } from '../names/placeholders.js';
import type { LocalFile } from '../plan/model.js';
import { TimeSlicer } from '../util/clock.js';
import type { LocalContext } from './context.js';
import type { LocalNode, LocalTree } from './local-tree.js';
import { localChanged } from './reading.js';
import { stampOf } from './stamp.js';
import type { LocalStore, StoreEntry } from './store.js';
import { isEvicted } from './store-files.js';

export interface ScanOptions {
  ignores: IgnoreRules;
  /** Hashes from an earlier process, for files that the tree does not have yet. */
  cached?: ReadonlyMap<string, LocalFile>;
  /** Whether a step may be changing the path, so that what the scan finds there could be out of date. */
  isBusy(path: string): boolean;
  /** Is called before a folder is listed, so that no change falls between the listing and a watch. */
  onFolder(path: string, identity: string): void;
  /** Hears of a temporary file that a dead run left among the user's. */
  onStray(path: string): void;
}

/** Brings the tree up to date with the disk. It follows no link, enters no ignored folder and reads no file. */
export class Scan {
  readonly #context: LocalContext;
  readonly #tree: LocalTree;
  readonly #options: ScanOptions;
  readonly #slicer: TimeSlicer;

  constructor(context: LocalContext, tree: LocalTree, options: ScanOptions) {
    this.#context = context;
    this.#tree = tree;
    this.#options = options;
    this.#slicer = new TimeSlicer(context.clock, context.signal);
  }

  /** Looks at these paths and all beneath them. The empty path is the whole folder. */
  async lookAt(paths: Iterable<string>): Promise<void> {
    const starts = new Set([...paths].map((path) => this.#startFor(path)));
    if (starts.has('')) return this.#enter('', this.#context.store.stat(''));
    const namesByFolder = new Map<string, string[]>();
    for (const path of starts) {
      if (foldersAbove(path).some((folder) => starts.has(folder))) continue;
      const names = namesByFolder.get(parentOf(path)) ?? [];
      namesByFolder.set(parentOf(path), names).get(parentOf(path))?.push(nameOf(path));
    }
    for (const [folder, names] of namesByFolder) await this.#lookAtNames(folder, names);
  }

  /** A path can be looked at by itself only if each folder above it is still the one that was listed. */
  #startFor(path: string): string {
    const above = ['', ...foldersAbove(path)];
    return above.find((folder) => !isAsListed(this.#context.store, this.#tree, folder)) ?? path;
  }

  async #lookAtNames(folder: string, names: string[]): Promise<void> {
    const { store } = this.#context;
    // A disk may answer to another case or Unicode form of a name. Only a listing shows the spelling.
    if (store.naming.caseInsensitive || names.some((name) => /[^ -~]/.test(name))) {
      const folded = new Set(names.map(foldCase));
      return this.#list(folder, (name) => folded.has(foldCase(name)));
    }
    for (const name of names) await this.#visit(childOf(folder, name), name, false);
  }

  async #enter(path: string, entry: StoreEntry | null): Promise<void> {
    const identity = identityOf(entry);
    this.#options.onFolder(path, identity);
    const node = this.#tree.folderAt(path);
    // Until the listing has been worked through, so that a scan that is cut short is done again.
    node.identity = '';
    await this.#list(path, () => true);
    node.identity = identity;
  }

  async #list(folder: string, isWanted: (name: string) => boolean): Promise<void> {
    const { store } = this.#context;
    let names: string[];
    try {
      names = (await store.list(folder)).filter(isWanted);
    } catch (thrown) {
      if (folder === '') throw toLocalError(thrown, `list "${store.location}"`);
      const isGone = /^(ENOENT|ENOTDIR)$/.test(systemCodeOf(thrown) ?? '');
      const error = isGone
        ? localChanged(folder)
        : toLocalError(thrown, `list "${folder}"`, folder);
      return this.#put({ kind: 'failed', path: folder, isFolder: true, error });
    }
    const { children } = this.#tree.folderAt(folder);
    const listed = new Set(children.size > 0 ? names : []);
    for (const path of children) {
      if (!listed.has(nameOf(path)) && isWanted(nameOf(path))) this.#remove(path);
    }
    for (const name of names) {
      if (this.#slicer.due) await this.#slicer.yieldTurn();
      const entering = this.#visit(childOf(folder, name), name, true);
      if (entering) await entering;
    }
  }

  #visit(path: string, name: string, wasListed: boolean): Promise<void> | void {
    const { ignores } = this.#options;
    if (path === STATE_FOLDER || path === MANIFEST_NAME) return;
    if (name.startsWith(STRAY_TEMP_PREFIX)) return this.#options.onStray(path);
    const key = keyOf(path);
    let entry: StoreEntry | null;
    try {
      entry = this.#context.store.stat(path);
    } catch (thrown) {
      if (ignores(key)) return this.#put({ kind: 'ignored', path, isFolder: false });
      const error = toLocalError(thrown, `look at "${path}"`, path);
      return this.#put({ kind: 'failed', path, isFolder: false, error });
    }
    const evicted = entry?.kind === 'folder' ? undefined : evictedBy(path);
    if (evicted) this.#noteEviction(evicted);
    if (!entry && !wasListed) return this.#remove(path);
    const isFolder = entry?.kind === 'folder';
    if (evicted || ignores(isFolder ? `${key}/` : key))
      return this.#put({ kind: 'ignored', path, isFolder });
    if (!entry && !name.includes('\uFFFD'))
      return this.#put({ kind: 'failed', path, isFolder, error: localChanged(path) });
    const reason = entry ? reasonToSkip(path, entry) : 'the name is not UTF-8. Rename it';
    if (reason) return this.#put({ kind: 'skipped', path, reason });
    if (isFolder) return this.#enter(path, entry);
    if (entry) this.#putFile(path, entry);
  }

  #putFile(path: string, entry: StoreEntry): void {
    const stamp = stampOf(entry);
    const known = this.#tree.get(path);
    if (known && !known.kind && known.stampIsSafe && known.stamp === stamp) return;
    const cached = known ? undefined : this.#options.cached?.get(path);
    this.#put(cached?.stamp === stamp ? cached : { kind: 'unhashed', path, entry });
    if (this.#tree.fileCount > MAX_FILES) throw tooManyFiles('local');
  }

  #put(node: LocalNode): void {
    const known = this.#tree.get(node.path);
    if (known && node.kind !== 'unhashed' && node.kind !== 'failed' && known.kind === node.kind) {
      if (JSON.stringify(known) === JSON.stringify(node)) return;
    }
    if (!this.#options.isBusy(node.path)) this.#tree.set(node);
  }

  /** Takes a file that is missing for unknown while its stub is there, and for deleted once that has gone too. */
  #noteEviction(path: string): void {
    try {
      if (!this.#context.store.stat(path)) this.#remove(path);
    } catch {
      // The look at that path itself reports the fault.
    }
  }

  #remove(path: string): void {
    const node = this.#tree.get(path);
    if (this.#isEvicted(path)) return this.#put({ kind: 'skipped', path, reason: EVICTED_REASON });
    if (node?.kind === 'folder') for (const child of node.children) this.#remove(child);
    const isDone = node?.kind === 'folder' ? node.children.size === 0 : !this.#options.isBusy(path);
    if (isDone) this.#tree.remove(path);
  }

  #isEvicted(path: string): boolean {
    try {
      return isEvicted(this.#context.store, path) && !this.#options.ignores(keyOf(path));
    } catch {
      // The last look before a remote delete asks again, and reports the fault.
      return false;
    }
  }
}

/** Whether the disk still has the very folder that the tree lists at a path. */
export function isAsListed(store: LocalStore, tree: LocalTree, folder: string): boolean {
  const node = tree.get(folder);
  try {
    return node?.kind === 'folder' && node.identity === identityOf(store.stat(folder));
  } catch {
    return false;
  }
}

function identityOf(entry: StoreEntry | null): string {
  if (entry?.kind !== 'folder') return 'none';
  // Where the disk keeps no birth time, Node gives the change time in its place.
  return `${entry.ino}:${entry.birthtimeMs === entry.ctimeMs ? 0 : entry.birthtimeMs}`;
}

function reasonToSkip(path: string, { kind }: StoreEntry): string | undefined {
  if (kind === 'link') return 'it is a link';
  if (kind === 'special') return 'it is a socket, a pipe or a device';
  return unsafePathReason(path);
}
