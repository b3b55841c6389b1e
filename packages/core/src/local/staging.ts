import { createHash, type Hash } from 'node:crypto';
import { MiB } from '../limits.js';
import { parentOf } from '../names/paths.js';
import type { LocalFile } from '../plan/model.js';
import type { LocalContext } from './context.js';
import { hashOfFile, localChanged } from './reading.js';
import type { LocalStore, StoreWriter } from './store.js';
import { discardFile, makeFolders, newTempPath } from './store-files.js';

/** Whole, verified content that is safely on disk under a temporary name. */
export interface Staged {
  path: string;
  sha256: string;
  sizeBytes: number;
  modifiedMs: number;
}

const BATCH_BYTES = MiB;
/** Flushing along the way lets the disk work while the network does, instead of after it. */
const FLUSH_BYTES = 8 * MiB;

/** Content on its way to becoming `Staged`. End it with `finish`, `suspend` or `discard`. */
export class Staging {
  sizeBytes: number;
  readonly #store: LocalStore;
  readonly #path: string;
  readonly #writer: StoreWriter;
  readonly #hash: Hash;
  #batch: Uint8Array[] = [];
  #batchBytes = 0;
  #flushedBytes = 0;
  #writing: Promise<void> = Promise.resolve();
  #flushing: Promise<void> = Promise.resolve();
  #isClosed = false;

  private constructor(
    store: LocalStore,
    path: string,
    writer: StoreWriter,
    hash: Hash,
    sizeBytes: number,
  ) {
    this.#store = store;
    this.#path = path;
    this.#writer = writer;
    this.#hash = hash;
    this.sizeBytes = sizeBytes;
  }

  static async start(store: LocalStore, path = newTempPath(store)): Promise<Staging> {
    return new Staging(store, path, await store.openAppend(path), createHash('sha256'), 0);
  }

  /** Carries on with whatever an earlier attempt left at `path`. */
  static async resume({ store, signal }: LocalContext, path: string): Promise<Staging> {
    makeFolders(store, parentOf(path));
    const sizeBytes = store.stat(path)?.size ?? 0;
    if (sizeBytes === 0) return Staging.start(store, path);
    const hash = await hashOfFile(store, { path, sizeBytes }, signal);
    return new Staging(store, path, await store.openAppend(path), hash, sizeBytes);
  }

  /** Takes a chunk, which must not change afterwards. */
  async add(chunk: Uint8Array): Promise<void> {
    this.#hash.update(chunk);
    this.sizeBytes += chunk.length;
    this.#batch.push(chunk);
    this.#batchBytes += chunk.length;
    if (this.#batchBytes >= BATCH_BYTES) await this.#startWrite();
  }

  get sha256(): string {
    return this.#hash.copy().digest('hex');
  }

  async finish(modifiedMs: number): Promise<Staged> {
    await this.#startWrite();
    await this.#writing;
    await this.#flushing;
    await this.#writer.flush(modifiedMs);
    await this.#close();
    return {
      path: this.#path,
      sha256: this.#hash.digest('hex'),
      sizeBytes: this.sizeBytes,
      modifiedMs,
    };
  }

  /** Leaves what has arrived for `resume`. */
  async suspend(): Promise<void> {
    await this.#startWrite().catch(() => {});
    await this.#close().catch(() => {});
  }

  async discard(): Promise<void> {
    await this.#close().catch(() => {});
    discardFile(this.#store, this.#path);
  }

  /** Waits for the write before, not for this one, whose fault surfaces at the next wait. */
  async #startWrite(): Promise<void> {
    await this.#writing;
    if (this.#batch.length === 0 || this.#isClosed) return;
    this.#writing = this.#writer.write(this.#batch);
    this.#writing.catch(() => {});
    this.#batch = [];
    this.#batchBytes = 0;
    if (this.sizeBytes - this.#flushedBytes < FLUSH_BYTES) return;
    this.#flushedBytes = this.sizeBytes;
    this.#flushing = this.#flushing.then(() => this.#writer.flush());
    this.#flushing.catch(() => {});
  }

  async #close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await Promise.allSettled([this.#writing, this.#flushing]);
    await this.#writer.close();
  }
}

/** Stages a copy of a file, provided that it still has the expected content. */
export async function stageCopy(
  { store, signal }: LocalContext,
  file: Staged | LocalFile,
  path?: string,
): Promise<Staged> {
  const staging = await Staging.start(store, path);
  try {
    const permissions = store.stat(file.path)?.permissions;
    await hashOfFile(store, file, signal, { onChunk: (chunk) => staging.add(Buffer.from(chunk)) });
    if (staging.sha256 !== file.sha256) throw localChanged(file.path);
    const staged = await staging.finish(file.modifiedMs);
    if (permissions !== undefined) store.setPermissions(staged.path, permissions);
    return staged;
  } catch (error) {
    await staging.discard();
    throw error;
  }
}
