import type { DeviceSetup } from '../history.js';
import type { Random } from '../random.js';
import { NameLog } from './name-log.js';
import { addToTree, fold, folderOf, isForbiddenOnWindows, type Tree } from './tree.js';

interface Times {
  ino: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
}

export interface File extends Times {
  kind: 'file';
  content: string;
  /** How much of the content a power cut is sure to leave. */
  flushedBytes: number;
}

export interface Folder extends Times {
  kind: 'folder';
  /** By the form in which this disk compares names. */
  entries: Map<string, Entry>;
}

export type Inode = File | Folder;

export interface Entry {
  name: string;
  inode: Inode;
}

export const STATE = '.cloud-sync';

/** Whether a path is the library's own, not the user's. */
export function isOwn(path: string): boolean {
  return path.includes(STATE) || path === '_sync_manifest.json';
}

export function systemError(code: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${path}`), { code });
}

/** One device's file system, with the errors of POSIX. */
export class Disk {
  readonly log = new NameLog();
  readonly setup: DeviceSetup;
  readonly now: () => number;
  bootedAtMs = 0;
  readonly #root: Folder;
  #inodes = 0;

  constructor(setup: DeviceSetup, trueNow: () => number) {
    this.setup = setup;
    this.now = () => trueNow() + setup.skewMs;
    this.#root = { kind: 'folder', entries: new Map(), ...this.#newTimes() };
    // `SyncClient` makes this folder before it starts the engine.
    this.makeFolder(STATE);
    this.log.flushAll();
  }

  get foldsCase(): boolean {
    return this.setup.disk !== 'linux';
  }

  stamp(ms = this.now()): number {
    return ms - (ms % this.setup.tickMs);
  }

  find(path: string): Inode | undefined {
    let inode: Inode | undefined = this.#root;
    if (path === '') return inode;
    for (const name of path.split('/'))
      inode = inode?.kind === 'folder' ? inode.entries.get(this.#slotOf(name))?.inode : undefined;
    return inode;
  }

  folder(path: string): Folder {
    const inode = this.find(path);
    if (inode?.kind !== 'folder') throw systemError(inode ? 'ENOTDIR' : 'ENOENT', path);
    return inode;
  }

  file(path: string): File {
    const inode = this.find(path);
    if (inode?.kind !== 'file') throw systemError(inode ? 'EISDIR' : 'ENOENT', path);
    return inode;
  }

  list(path: string): string[] {
    return [...this.folder(path).entries.values()].map(({ name }) => name);
  }

  makeFile(path: string): File {
    return this.#add(path, { kind: 'file', content: '', flushedBytes: 0, ...this.#newTimes() });
  }

  makeFolder(path: string): void {
    this.#add(path, { kind: 'folder', entries: new Map(), ...this.#newTimes() });
  }

  write(file: File, content: string): void {
    file.content = content;
    file.mtimeMs = this.stamp();
    file.ctimeMs = this.stamp();
  }

  /** Removes a file, or a folder with all that it holds. */
  remove(path: string): void {
    const [folder, slot] = this.#locate(path);
    const entry = folder.entries.get(slot);
    if (!entry) throw systemError('ENOENT', path);
    this.log.apply(entry.inode, [folder, slot, undefined]);
  }

  rename(from: string, to: string): void {
    const [source, sourceSlot] = this.#locate(from);
    const [target, targetSlot, name] = this.#locate(to);
    const inode = source.entries.get(sourceSlot)?.inode;
    const occupant = target.entries.get(targetSlot)?.inode;
    if (!inode) throw systemError('ENOENT', from);
    if (occupant && occupant !== inode && (occupant.kind === 'folder' || inode.kind === 'folder'))
      throw systemError(occupant.kind === 'folder' ? 'EISDIR' : 'ENOTDIR', to);
    inode.ctimeMs = this.stamp();
    this.log.apply(inode, [source, sourceSlot, undefined], [target, targetSlot, { name, inode }]);
  }

  /** Loses some of what is unflushed, and says how many names and files that touched. */
  cutPower(random: Random): number {
    const lossRate = random.pick([0.1, 0.5, 1]);
    // The cruellest cut spares the record of what was done, and takes the deed.
    const spared = random.chance(0.4) ? this.find(`${STATE}/journal.jsonl`) : undefined;
    let losses = this.log.cut(
      (inode) => inode !== spared && random.chance(spared ? 0.7 : lossRate),
    );
    for (const [, file] of this.walk('', true)) {
      if (file.kind === 'folder') continue;
      const { content, flushedBytes } = file;
      if (flushedBytes < content.length && file !== spared && random.chance(0.6)) {
        const kept = content.slice(0, flushedBytes + random.below(content.length - flushedBytes));
        // A file's length can reach the disk ahead of its data.
        file.content = random.chance(0.5) ? kept : kept.padEnd(content.length, '\0');
        losses++;
      }
      file.flushedBytes = file.content.length;
    }
    this.bootedAtMs = this.now() + 1;
    return losses;
  }

  /** Everything beneath a folder. The library's own files are left out unless `withOwn`. */
  walk(path = '', withOwn = false, found: Array<[string, Inode]> = []): Array<[string, Inode]> {
    const folder = this.find(path);
    if (folder?.kind !== 'folder') return found;
    for (const { name, inode } of folder.entries.values()) {
      if (!withOwn && isOwn(name)) continue;
      const child = path === '' ? name : `${path}/${name}`;
      found.push([child, inode]);
      if (inode.kind === 'folder') this.walk(child, withOwn, found);
    }
    return found;
  }

  tree(path = ''): Tree {
    const tree = new Map<string, string>();
    for (const [child, inode] of this.walk(path))
      if (inode.kind === 'file') addToTree(tree, child, inode.content);
    return tree;
  }

  #add<T extends Inode>(path: string, inode: T): T {
    const [folder, slot, name] = this.#locate(path);
    if (folder.entries.has(slot)) throw systemError('EEXIST', path);
    this.log.apply(inode, [folder, slot, { name, inode }]);
    return inode;
  }

  #locate(path: string): [folder: Folder, slot: string, name: string] {
    const { disk } = this.setup;
    if (disk === 'windows' && isForbiddenOnWindows(path)) throw systemError('EINVAL', path);
    const name = path.slice(path.lastIndexOf('/') + 1);
    return [
      this.folder(folderOf(path)),
      this.#slotOf(name),
      disk === 'hfs' ? name.normalize('NFD') : name,
    ];
  }

  #slotOf(name: string): string {
    const { disk } = this.setup;
    if (disk === 'linux') return name;
    return disk === 'windows' ? name.toLowerCase() : fold(name);
  }

  #newTimes(): Times {
    const now = this.stamp();
    return { ino: ++this.#inodes, mtimeMs: now, ctimeMs: now, birthtimeMs: now };
  }
}
