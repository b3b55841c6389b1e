import {
  flushFolder,
  forEachConcurrently,
  KeyedQueue,
  whenFree,
  withLock,
} from '@cloud-sync/core/kit';
import { Folders } from '../tree/folders.js';
import { LOCK_PATIENCE_MS, type Root } from '../tree/root.js';

/** One check and the change that depends on it, which no other writer may come between. */
export interface Commit<T> {
  /** The only path that it writes. Left out if it may remove folders, so that it runs alone. */
  path?: string;
  /** Withdraws it, if it has not started. */
  signal: AbortSignal | undefined;
  /** Does the work, telling `folders` what it changed. */
  apply(folders: Folders): Promise<T>;
}

interface Waiting {
  path: string | undefined;
  /** Never rejects. Gives the function that tells the caller how it went. */
  start(folders: Folders): Promise<() => void>;
  fail(error: unknown): void;
}

const FLUSHES_AT_ONCE = 8;

/**
 * Applies changes under the remote's lock, and reports each once it is on the disk.
 *
 * Taking the lock and flushing a folder cost more than a rename, so all changes that are waiting
 * share one turn. A turn takes no latecomers, and the lock is free while its folders are flushed,
 * which is when other processes get theirs.
 */
export class Committer {
  readonly #root: Root;
  readonly #waiting = new Set<Waiting>();
  /** Set while turns are being taken. Aborting it ends the wait for the lock. */
  #turn: AbortController | undefined;

  constructor(root: Root) {
    this.#root = root;
  }

  /** Resolves with what `apply` gave, once its changes are flushed. */
  commit<T>(commit: Commit<T>): Promise<T> {
    // The wait for a file that is in use lies outside the lock, so it holds up no other write.
    return whenFree(() => this.#attempt(commit), commit.signal);
  }

  #attempt<T>(commit: Commit<T>): Promise<T> {
    const { path, signal } = commit;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const withdraw = (): void => {
        if (!this.#waiting.delete(waiting)) return;
        reject(signal?.reason);
        if (this.#waiting.size === 0) this.#turn?.abort();
      };
      const waiting: Waiting = {
        path,
        async start(folders) {
          signal?.removeEventListener('abort', withdraw);
          try {
            signal?.throwIfAborted();
            const result = await commit.apply(folders);
            return () => resolve(result);
          } catch (error) {
            return () => reject(error);
          }
        },
        fail(error) {
          signal?.removeEventListener('abort', withdraw);
          reject(error);
        },
      };
      signal?.addEventListener('abort', withdraw, { once: true });
      this.#waiting.add(waiting);
      if (!this.#turn) void this.#takeTurns();
    });
  }

  async #takeTurns(): Promise<void> {
    while (this.#waiting.size > 0) {
      this.#turn = new AbortController();
      await this.#takeTurn(this.#turn.signal);
    }
    this.#turn = undefined;
  }

  async #takeTurn(signal: AbortSignal): Promise<void> {
    const root = this.#root;
    const folders = new Folders(root);
    let batch: Waiting[] | undefined;
    try {
      await root.prepareToWrite();
      const reports = await withLock(
        root.stateFolder,
        async () => {
          await root.assertUnchanged();
          batch = this.#takeWaiting();
          return this.#apply(batch, folders);
        },
        { patienceMs: LOCK_PATIENCE_MS, signal },
      );
      await forEachConcurrently(folders.changed, FLUSHES_AT_ONCE, flushFolder);
      for (const report of reports) report();
    } catch (error) {
      // Whoever joined after the wait was called off gets a turn of their own.
      if (!batch && signal.aborted) return;
      for (const waiting of batch ?? this.#takeWaiting()) waiting.fail(error);
    }
  }

  #takeWaiting(): Waiting[] {
    const batch = [...this.#waiting];
    this.#waiting.clear();
    return batch;
  }

  async #apply(batch: readonly Waiting[], folders: Folders): Promise<Array<() => void>> {
    const byPath = new KeyedQueue();
    const started: Array<Promise<() => void>> = [];
    for (const waiting of batch) {
      // Where case is folded, any write may have to rename the folders above it.
      const path = this.#root.foldsCase ? undefined : waiting.path?.normalize('NFC');
      if (path === undefined) await Promise.all(started);
      started.push(byPath.run(path ?? '', () => waiting.start(folders)));
      if (path === undefined) await started.at(-1);
    }
    return Promise.all(started);
  }
}
