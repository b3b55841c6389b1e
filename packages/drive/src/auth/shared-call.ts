import { untilAborted } from '@cloud-sync/core/kit';

/** One call for everyone who needs it meanwhile. It belongs to no caller, so none can cancel it. */
export class SharedCall<T> {
  #running?: Promise<T>;

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  async join(start: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    this.#running ??= start();
    const running = this.#running;
    try {
      return await untilAborted(running, signal);
    } finally {
      // Also when a caller gave up: the call may have stalled, and its retry needs a new one.
      if (this.#running === running) this.#running = undefined;
    }
  }
}
