import type {
  LocalStore,
  NamingRules,
  StoreEntry,
  StoreReader,
  StoreWriter,
} from '@cloud-sync/core';
import { diskNameProblem } from '@cloud-sync/core/kit';
import type { Address } from '../oracle/effects.js';
import { type Disk, isOwn, systemError } from './disk.js';
import type { RunProcess } from './run-process.js';
import { textOf } from './tree.js';

/** Hears what a run does to the user's files. */
export interface DiskTap {
  opened(path: string, content: string): void;
  /** Follows each call that may have changed one. */
  changed(address: Address): void;
}

const PLATFORMS = { linux: 'linux', apfs: 'darwin', hfs: 'darwin', windows: 'win32' };

/** A disk as one process uses it: every call can fail, and others can act during an async one. */
export class SimulatedStore implements LocalStore {
  readonly location = '/synced';
  readonly naming: NamingRules;
  readonly #process: RunProcess;
  readonly #disk: Disk;
  readonly #tap: DiskTap;

  constructor(process: RunProcess, tap: DiskTap) {
    const { disk } = process.disk.setup;
    this.#process = process;
    this.#disk = process.disk;
    this.#tap = tap;
    this.naming = {
      caseInsensitive: disk !== 'linux',
      problemWith: (path) => diskNameProblem(path, PLATFORMS[disk]),
    };
  }

  stat(path: string): StoreEntry | null {
    this.#access(path);
    const inode = this.#disk.find(path);
    if (!inode) return null;
    const { kind, ino, mtimeMs, ctimeMs, birthtimeMs } = inode;
    const size = kind === 'file' ? inode.content.length : 0;
    return { kind, size, ino, mtimeMs, ctimeMs, birthtimeMs, permissions: 0o644 };
  }

  list(folder: string): Promise<string[]> {
    return this.#later(() => {
      this.#access(folder);
      // Never sorted: the engine's temporary names are random, and must not steer a history.
      const names = this.#disk.list(folder);
      return this.#process.host.random.chance(0.5) ? names : names.reverse();
    });
  }

  openRead(path: string): Promise<StoreReader> {
    return this.#later(() => {
      this.#access(path);
      const file = this.#disk.file(path);
      if (!isOwn(path)) {
        this.#tap.opened(path, file.content);
        this.#process.transfers++;
        this.#process.host.touched.push(path);
      }
      return {
        read: (buffer, position) =>
          this.#later(() =>
            Buffer.from(buffer.buffer, buffer.byteOffset, buffer.length).write(
              file.content.slice(position),
              'latin1',
            ),
          ),
        flush: async () => {
          file.flushedBytes = file.content.length;
        },
        close: async () => {},
      };
    });
  }

  openAppend(path: string): Promise<StoreWriter> {
    const disk = this.#disk;
    return this.#later(() => {
      this.#allocate(path);
      const file = disk.find(path) ? disk.file(path) : disk.makeFile(path);
      if (!isOwn(path)) this.#tap.changed({});
      return {
        write: (chunks) =>
          this.#later(() => {
            this.#process.mayDie();
            const text = chunks.map(textOf).join('');
            const isFull = this.#process.suffers('ENOSPC');
            disk.write(file, file.content + (isFull ? text.slice(0, text.length / 2) : text));
            if (!isOwn(path)) this.#tap.changed({});
            if (isFull) throw systemError('ENOSPC', path);
          }),
        flush: (modifiedMs) =>
          this.#later(() => {
            this.#flushing(path);
            file.flushedBytes = file.content.length;
            if (modifiedMs === undefined) return;
            file.mtimeMs = disk.stamp(modifiedMs);
            file.ctimeMs = disk.stamp();
          }),
        close: async () => {},
      };
    });
  }

  makeFolder(path: string): void {
    this.#allocate(path);
    this.#disk.makeFolder(path);
  }

  removeFolder(path: string): void {
    this.#process.mayDie();
    this.#access(path);
    if (this.#disk.folder(path).entries.size > 0) throw systemError('ENOTEMPTY', path);
    this.#disk.remove(path);
  }

  removeFile(path: string): void {
    this.#process.mayDie();
    this.#access(path);
    this.#disk.file(path);
    this.#disk.remove(path);
    if (!isOwn(path)) this.#tap.changed({ from: path });
  }

  rename(from: string, to: string): void {
    this.#allocate(to);
    this.#access(from);
    if (this.#disk.setup.hasMount && /^d\//i.test(from) !== /^d\//i.test(to)) {
      this.#process.host.count('fault: EXDEV');
      throw systemError('EXDEV', to);
    }
    this.#disk.rename(from, to);
    if (isOwn(from) && isOwn(to)) return;
    const isFile = this.#disk.find(to)?.kind === 'file';
    this.#tap.changed(
      isFile ? { from: isOwn(from) ? undefined : from, to: isOwn(to) ? undefined : to } : {},
    );
  }

  setPermissions(path: string): void {
    this.#access(path);
    this.#disk.file(path).ctimeMs = this.#disk.stamp();
  }

  flushFolder(path: string): Promise<void> {
    return this.#later(() => {
      this.#flushing(path);
      const folder = this.#disk.find(path);
      if (folder?.kind === 'folder') this.#disk.log.flush(folder);
    });
  }

  /** The call takes effect at its start or at its end, and anything can happen in between. */
  async #later<T>(effect: () => T): Promise<T> {
    const isEarly = this.#process.host.random.chance(0.5);
    if (!isEarly) await this.#process.pause();
    this.#process.assertAlive();
    const result = effect();
    if (isEarly) await this.#process.pause();
    return result;
  }

  #access(path: string): void {
    this.#process.assertAlive();
    if (!isOwn(path) && this.#process.suffers('EACCES')) throw systemError('EACCES', path);
  }

  #allocate(path: string): void {
    this.#process.mayDie();
    this.#access(path);
    if (this.#process.suffers('ENOSPC')) throw systemError('ENOSPC', path);
  }

  #flushing(path: string): void {
    this.#process.mayDie();
    if (this.#process.suffers('EIO')) throw systemError('EIO', path);
  }
}
