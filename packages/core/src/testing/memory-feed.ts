import { randomUUID } from 'node:crypto';
import type { CallOptions, ChangeFeed, RemoteFileInfo } from '../adapter/contract.js';

/** A cursor is good for at least this many changes. At most twice as many are held. */
const KEPT_CHANGES = 10_000;

/** The latest changes of a remote in memory. A cursor counts the changes before it. */
export class ChangeLog {
  readonly #prefix = `${randomUUID()}:`;
  readonly #waiters = new Set<() => void>();
  #paths: string[] = [];
  #forgotten = 0;

  /** Notes that the file at this path was written or removed. */
  add(path: string): void {
    if (this.#paths.push(path) > 2 * KEPT_CHANGES) {
      this.#paths = this.#paths.slice(KEPT_CHANGES);
      this.#forgotten += KEPT_CHANGES;
    }
    for (const wake of this.#waiters) wake();
  }

  /** Refuses every cursor so far, ahead of a change that a few paths can't describe. */
  expire(): void {
    this.#forgotten += this.#paths.length + 1;
    this.#paths = [];
  }

  /** A feed over this log. `describe` gives a file as it is now. */
  feed(describe: (path: string) => RemoteFileInfo | null, canWait: boolean): ChangeFeed {
    const feed: ChangeFeed = {
      start: async (options) => {
        options?.signal?.throwIfAborted();
        return this.#cursor();
      },
      read: async (cursor, options) => {
        options?.signal?.throwIfAborted();
        const paths = this.#since(cursor);
        if (!paths) return null;
        const files = new Map(paths.map((path) => [path, describe(path)]));
        return { cursor: this.#cursor(), files };
      },
    };
    if (canWait) feed.wait = (cursor, options) => this.#wait(cursor, options);
    return feed;
  }

  #cursor(): string {
    return this.#prefix + (this.#forgotten + this.#paths.length);
  }

  #since(cursor: string): string[] | undefined {
    if (!cursor.startsWith(this.#prefix)) return undefined;
    const index = Number(cursor.slice(this.#prefix.length)) - this.#forgotten;
    return index >= 0 && index <= this.#paths.length ? this.#paths.slice(index) : undefined;
  }

  async #wait(cursor: string, { signal }: CallOptions = {}): Promise<void> {
    signal?.throwIfAborted();
    if (cursor !== this.#cursor()) return;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        this.#waiters.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiters.add(wake);
      signal?.addEventListener('abort', wake);
    });
    signal?.throwIfAborted();
  }
}
