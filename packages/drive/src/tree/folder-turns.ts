import type { CallOptions } from '@cloud-sync/core';
import { foldersAbove, KeyedQueue, untilAborted } from '@cloud-sync/core/kit';

/**
 * Keeps the making and removing of folders apart. Each turn runs under its own caller's signal, so
 * one caller's failure is never another's.
 */
export class FolderTurns {
  readonly #turns = new KeyedQueue();
  readonly #writers = new Map<string, number>();

  /** Runs `task` once the earlier work on this folder has ended. */
  take<T>(folder: string, options: CallOptions, task: () => Promise<T>): Promise<T> {
    return untilAborted(this.#turns.run(folder, task), options.signal);
  }

  /** Runs a write to `path`, during which this adapter removes no folder above it. */
  async keepAbove<T>(path: string, options: CallOptions, write: () => Promise<T>): Promise<T> {
    const above = foldersAbove(path);
    for (const folder of above) this.#countWriter(folder, 1);
    try {
      for (const folder of above) await this.take(folder, options, async () => {});
      return await write();
    } finally {
      for (const folder of above) this.#countWriter(folder, -1);
    }
  }

  hasWriter(folder: string): boolean {
    return this.#writers.has(folder);
  }

  #countWriter(folder: string, change: number): void {
    const count = (this.#writers.get(folder) ?? 0) + change;
    if (count > 0) this.#writers.set(folder, count);
    else this.#writers.delete(folder);
  }
}
