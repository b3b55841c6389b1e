import { isUtf8 } from 'node:buffer';
import { join, sep } from 'node:path';
import { promisify } from 'node:util';
import type { ListOptions, RemoteFileInfo, SyncError } from '@cloud-sync/core';
import {
  childOf,
  EVICTED_REASON,
  evictedBy,
  forEachConcurrently,
  fs,
  fsPromises,
  listedFile,
  MAX_FILES,
  parentOf,
  tooManyFiles,
  unsafePathReason,
} from '@cloud-sync/core/kit';
import { hashFile } from './download.js';
import { isAbsent, translate } from '../service/errors.js';
import { locate } from '../tree/locate.js';
import { describe } from '../service/revision.js';
import type { Root } from '../tree/root.js';

const FOLDERS_AT_ONCE = 8;
const ENTRIES_AT_ONCE = 32;
const HASHES_AT_ONCE = 8;
const OWN_FILES = /(^|\/)(\.cloud-sync(-tmp-[^/]*)?|_sync_manifest\.json)$/;
const REPLACEMENT_CHARACTER = '\ufffd';

// Takes about half the time of the one in `fs/promises`, and a listing does little else.
const lstat = promisify(fs.lstat);

/** Lists every plain file. It reads them for their hashes only if `options.known` is not given. */
export async function listFiles(
  root: Root,
  options: ListOptions,
  maxFiles = MAX_FILES,
): Promise<Map<string, RemoteFileInfo>> {
  if (!(await root.assertUnchanged())) return new Map();
  const walk = new Walk(root, options, maxFiles);
  await walk.visitAll();
  if (options.known) await walk.lookAgainFor(options.known.keys());
  else await walk.hashAll();
  // A disk that was unmounted part way would make the rest look deleted.
  await root.assertUnchanged();
  for (const path of options.known?.keys() ?? []) root.noteSynced(path);
  return walk.files;
}

class Walk {
  readonly files = new Map<string, RemoteFileInfo>();

  readonly #root: Root;
  readonly #options: ListOptions;
  readonly #maxFiles: number;
  readonly #visited = new Set<string>();
  readonly #skipped = new Set<string>();
  #unvisited = [''];

  constructor(root: Root, options: ListOptions, maxFiles: number) {
    this.#root = root;
    this.#options = options;
    this.#maxFiles = maxFiles;
  }

  async visitAll(): Promise<void> {
    while (this.#unvisited.length > 0) {
      const level = this.#unvisited;
      this.#unvisited = [];
      await forEachConcurrently(level, FOLDERS_AT_ONCE, (folder) => this.#visit(folder));
    }
  }

  /** Reading a folder can miss a file that is replaced meanwhile, so absence takes a second look. */
  async lookAgainFor(known: Iterable<string>): Promise<void> {
    const missing = new Set<string>();
    for (const path of known) if (!this.files.has(path)) missing.add(path);
    const folders = new Set([...missing].map(parentOf).filter((path) => this.#visited.has(path)));
    await forEachConcurrently(folders, FOLDERS_AT_ONCE, (folder) =>
      this.#visit(folder, (path) => missing.has(path)),
    );
    await this.visitAll();
  }

  async hashAll(): Promise<void> {
    await forEachConcurrently([...this.files.keys()], HASHES_AT_ONCE, async (path) => {
      try {
        const info = await hashFile(await locate(this.#root, path), this.#options);
        if (info) this.files.set(path, info);
        else this.files.delete(path);
      } catch {
        // The file exists, so it stays listed with no hash. Reading it reports the fault.
        this.#options.signal?.throwIfAborted();
      }
    });
  }

  async #visit(folder: string, isWanted?: (path: string) => boolean): Promise<void> {
    const absolute = join(this.#root.path, folder, sep);
    const names = await this.#namesIn(folder, absolute).catch((error: unknown): string[] => {
      if (folder === '') throw error;
      this.#skipUnreadable(folder, error);
      return [];
    });
    this.#visited.add(folder);
    const evicted = new Set(names.flatMap((name) => evictedBy(name) ?? []));
    for (const name of evicted.size > 0 ? names : []) evicted.delete(name);
    for (const name of evicted) this.#skip(childOf(folder, name), EVICTED_REASON);
    await forEachConcurrently(names, ENTRIES_AT_ONCE, async (name) => {
      this.#options.signal?.throwIfAborted();
      const path = childOf(folder, name);
      if (!OWN_FILES.test(path) && (isWanted?.(path) ?? true))
        await this.#add(path, absolute + name);
    });
  }

  async #namesIn(folder: string, absolute: string): Promise<string[]> {
    const names = await fsPromises.readdir(absolute);
    this.#options.onActivity?.();
    if (!names.some((name) => name.includes(REPLACEMENT_CHARACTER))) return names;
    // Only the bytes tell a damaged name from one that really has that character.
    return (await fsPromises.readdir(absolute, 'buffer')).flatMap((bytes) => {
      if (isUtf8(bytes)) return [bytes.toString()];
      this.#skip(childOf(folder, bytes.toString()), 'the name is not valid UTF-8');
      return [];
    });
  }

  async #add(path: string, absolute: string): Promise<void> {
    const unsafe = unsafePathReason(path);
    if (unsafe) return this.#skip(path, unsafe);
    const stat = await lstat(absolute).catch((error: unknown) => this.#skipUnreadable(path, error));
    this.#options.onActivity?.();
    if (!stat) return;
    if (stat.isDirectory()) this.#unvisited.push(path);
    else if (stat.isFile()) this.#addFile(path, await describe(path, stat));
    else this.#skip(path, stat.isSymbolicLink() ? 'it is a link' : 'it is a special file');
    if (this.files.size > this.#maxFiles) throw tooManyFiles('remote');
  }

  #addFile(path: string, info: RemoteFileInfo): void {
    const file = listedFile(Object.assign(this.#root.vetted(info), { path }), this.#options.known);
    this.files.set(file.path, file);
  }

  #skipUnreadable(path: string, cause: unknown): undefined {
    if (isAbsent(cause)) return;
    const error = translate(cause, `read "${path}" in the remote folder`, path);
    // With nobody to tell, leaving it out would pass part of the folder off as the whole.
    if (!this.#options.onSkipped) throw error;
    this.#skip(path, 'it could not be read', error);
  }

  #skip(path: string, reason: string, error?: SyncError): void {
    if (this.#skipped.has(path)) return;
    this.#skipped.add(path);
    this.#options.onSkipped?.(error ? { path, reason, error } : { path, reason });
  }
}
