import { randomUUID } from 'node:crypto';
import type {
  CallOptions,
  ChangeFeed,
  Download,
  DownloadOptions,
  ListOptions,
  NamingRules,
  RemoteFileInfo,
  StorageAdapter,
  StreamUploadOptions,
  UploadOptions,
  UploadSource,
  WriteOptions,
} from '../adapter/contract.js';
import { assertExpected, remoteChanged } from '../adapter/expected.js';
import { SyncError } from '../errors/sync-error.js';
import { MiB } from '../limits.js';
import { foldCase, foldersAbove, nameOf } from '../names/paths.js';
import { collectBytes, sha256Of, slicesOf } from '../util/bytes.js';
import { ChangeLog } from './memory-feed.js';

/** Options of `MemoryAdapter`. */
export interface MemoryAdapterOptions {
  /** Takes `A` and `a` for one name, as Box and most desktop disks do. Default: false. */
  caseInsensitive?: boolean;
  /** False leaves out the change feed, so that every run lists. Default: true. */
  feed?: boolean;
  /** Gives the feed a `wait`, so that a watcher sees a change before its next poll. Default: false. */
  wakesWatchers?: boolean;
}

interface StoredFile {
  content: Uint8Array;
  sha256: string;
  modifiedMs: number;
  revision: string;
}

interface UnfinishedUpload {
  path: string;
  sha256: string;
  parts: Uint8Array[];
}

const PART_BYTES = MiB;
const CHUNK_BYTES = 256 * 1024;

/** Not a private field, which a getter could not read through a `Proxy`. */
const feeds = new WeakMap<object, ChangeFeed>();

/**
 * A remote in memory with every capability, for tests. Each instance is a remote of its own, so
 * give one instance to several clients to play several devices. Bytes are copied in and out.
 */
export class MemoryAdapter implements StorageAdapter {
  /** Differs for each instance. */
  readonly id: string = `memory:${randomUUID()}`;
  /** Every write honours `expected`, atomically. */
  readonly conditionalWrites: boolean = true;
  /** Any name can be stored. */
  readonly naming: NamingRules;

  readonly #files = new Map<string, StoredFile>();
  readonly #uploads = new Map<string, UnfinishedUpload>();
  /** Where case is folded: how the last segment of each key was last written. */
  readonly #spellings = new Map<string, string>();
  readonly #log = new ChangeLog();
  #writes = 0;

  constructor(options: MemoryAdapterOptions = {}) {
    const { caseInsensitive = false, feed = true, wakesWatchers = false } = options;
    this.naming = { caseInsensitive };
    const describeNow = (path: string): RemoteFileInfo | null => this.#stat(path);
    if (feed) feeds.set(this, this.#log.feed(describeNow, wakesWatchers));
  }

  /**
   * Tells of the last 10,000 changes or more. A feed takes the place of `ensureFolder` and
   * `listFiles`, so there is none while a subclass or a mock replaces either.
   */
  get feed(): ChangeFeed | undefined {
    const isUnchanged = FED_METHODS.every(([name, method]) => this[name] === method);
    return isUnchanged ? feeds.get(this) : undefined;
  }

  /** Has nothing to create. */
  async ensureFolder(options?: CallOptions): Promise<void> {
    options?.signal?.throwIfAborted();
  }

  /** Lists every file with its hash, size and revision. */
  async listFiles(options?: ListOptions): Promise<Map<string, RemoteFileInfo>> {
    options?.signal?.throwIfAborted();
    const listing = new Map<string, RemoteFileInfo>();
    for (const [key, file] of this.#files) {
      const path = this.#spellingOf(key);
      listing.set(path, describe(path, file));
    }
    return listing;
  }

  /** Describes one file, or gives null. */
  async statFile(path: string, options?: CallOptions): Promise<RemoteFileInfo | null> {
    options?.signal?.throwIfAborted();
    return this.#stat(path);
  }

  /** Stores a copy of `content`. */
  async uploadFile(
    path: string,
    content: Uint8Array,
    options?: UploadOptions,
  ): Promise<RemoteFileInfo> {
    return this.#commit(path, new Uint8Array(content), options);
  }

  /** Stores a file in parts of 1 MiB, which outlast a failure until `abortUpload`. */
  async uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    let session = options.session ?? '';
    let upload = this.#uploads.get(session);
    if (upload?.path !== path || upload.sha256 !== source.sha256) {
      session = randomUUID();
      upload = { path, sha256: source.sha256, parts: [] };
      await options.saveSession?.(session);
      if (options.saveSession) this.#uploads.set(session, upload);
    }
    const { parts } = upload;
    await source.forEachPart({ partBytes: PART_BYTES }, async (part) => {
      options.signal?.throwIfAborted();
      parts[part.index] ??= await collectBytes(part.stream());
    });
    this.#uploads.delete(session);
    return this.#commit(path, Buffer.concat(parts), { ...options, sha256: source.sha256 });
  }

  /** Forgets the parts of an unfinished upload. */
  async abortUpload(_path: string, session: string): Promise<void> {
    this.#uploads.delete(session);
  }

  /** Gives a copy of a file's bytes. */
  async downloadFile(path: string, options?: CallOptions): Promise<Uint8Array> {
    options?.signal?.throwIfAborted();
    return new Uint8Array(this.#existing(path).content);
  }

  /** Streams the version that is stored at the time of the call. */
  async downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    options.signal?.throwIfAborted();
    const file = this.#existing(path);
    return { info: describe(path, file), body: chunksOf(file.content, options) };
  }

  /** Deletes a file. A missing file is no error. */
  async deleteFile(path: string, options?: WriteOptions): Promise<void> {
    options?.signal?.throwIfAborted();
    const current = this.#stat(path);
    if (!current) return;
    assertExpected(path, options?.expected, current);
    this.#remove(path);
  }

  /** Moves a file, keeping its time and revision. */
  async moveFile(from: string, to: string, options?: WriteOptions): Promise<RemoteFileInfo> {
    options?.signal?.throwIfAborted();
    assertExpected(from, options?.expected, this.#stat(from));
    const file = this.#existing(from);
    if (this.#keyOf(from) !== this.#keyOf(to) && this.#stat(to)) throw remoteChanged(to);
    this.#remove(from);
    return this.#store(to, file);
  }

  /** Moves every file in a folder at once, each through `moveFile`. */
  async moveFolder(from: string, to: string, options?: CallOptions): Promise<void> {
    options?.signal?.throwIfAborted();
    const [fromKey, toKey] = [this.#keyOf(from), this.#keyOf(to)];
    const keys = [...this.#files.keys()];
    const isTaken = keys.some((key) => `${key}/`.startsWith(`${toKey}/`));
    if (isTaken && fromKey !== toKey) throw remoteChanged(to);
    const paths = keys
      .filter((key) => key.startsWith(`${fromKey}/`))
      .map((key) => this.#spellingOf(key));
    if (paths.length === 0) throw notFound(from);
    const depth = from.split('/').length;
    await Promise.all(
      paths.map((path) => this.moveFile(path, [to, ...path.split('/').slice(depth)].join('/'))),
    );
  }

  #commit(path: string, content: Uint8Array, options: UploadOptions = {}): RemoteFileInfo {
    options.signal?.throwIfAborted();
    assertExpected(path, options.expected, this.#stat(path));
    const sha256 = sha256Of(content);
    if (options.sha256 && options.sha256.toLowerCase() !== sha256) {
      throw new SyncError(
        'CHECKSUM_MISMATCH',
        `"${path}" was not stored: its bytes do not match the given SHA-256. Upload it again.`,
        { path },
      );
    }
    const modifiedMs = options.lastModified?.getTime() ?? Date.now();
    return this.#store(path, { content, sha256, modifiedMs, revision: String(++this.#writes) });
  }

  #store(path: string, file: StoredFile): RemoteFileInfo {
    this.#files.set(this.#keyOf(path), file);
    if (this.naming.caseInsensitive) {
      for (const step of [...foldersAbove(path), path]) {
        const before = this.#spellings.get(foldCase(step)) ?? nameOf(step);
        // A new spelling renames all that lies beneath it.
        if (before !== nameOf(step)) this.#log.expire();
        this.#spellings.set(foldCase(step), nameOf(step));
      }
    }
    this.#log.add(path);
    return describe(path, file);
  }

  #remove(path: string): void {
    this.#files.delete(this.#keyOf(path));
    this.#log.add(this.#spellingOf(this.#keyOf(path)));
  }

  #stat(path: string): RemoteFileInfo | null {
    const key = this.#keyOf(path);
    const file = this.#files.get(key);
    return file ? describe(this.#spellingOf(key), file) : null;
  }

  #existing(path: string): StoredFile {
    const file = this.#files.get(this.#keyOf(path));
    if (file) return file;
    throw notFound(path);
  }

  #keyOf(path: string): string {
    return this.naming.caseInsensitive ? foldCase(path) : path;
  }

  #spellingOf(key: string): string {
    if (!this.naming.caseInsensitive) return key;
    return [...foldersAbove(key), key].map((step) => this.#spellings.get(step)).join('/');
  }
}

/** The methods that a feed stands in for, as they are before any test replaces them. */
const FED_METHODS = (['ensureFolder', 'listFiles'] as const).map(
  (name) => [name, MemoryAdapter.prototype[name]] as const,
);

function notFound(path: string): SyncError {
  return new SyncError('NOT_FOUND', `"${path}" is not on the remote. Sync again.`, { path });
}

function describe(path: string, file: StoredFile): RemoteFileInfo {
  const { sha256, revision, content, modifiedMs } = file;
  return { path, sha256, revision, sizeBytes: content.length, lastModified: new Date(modifiedMs) };
}

async function* chunksOf(
  content: Uint8Array,
  { offset = 0, signal }: DownloadOptions,
): AsyncGenerator<Uint8Array> {
  for (const chunk of slicesOf(content.subarray(offset), CHUNK_BYTES)) {
    signal?.throwIfAborted();
    yield new Uint8Array(chunk);
  }
}
