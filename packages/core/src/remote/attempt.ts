import { SyncError } from '../errors/sync-error.js';
import { AbortScope } from '../util/abort.js';
import { untilAborted } from '../util/concurrency.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** One try at a request. It aborts with `TIMEOUT` if the service stays silent for too long. */
export class Attempt extends AbortScope {
  readonly #timer: NodeJS.Timeout;
  #holds = 0;
  #isClosed = false;

  constructor(parent: AbortSignal, silenceMs: number, doing: string, path: string | undefined) {
    super(parent);
    this.#timer = setTimeout(
      () => {
        if (this.#holds > 0) return this.touch();
        const silence = `the service was silent for ${Math.round(silenceMs / 100) / 10} s`;
        const message = `Could not ${doing}: ${silence}. Check the connection, or raise stallTimeoutMs.`;
        this.abort(new SyncError('TIMEOUT', message, { path }));
      },
      Math.min(silenceMs, LONGEST_TIMER_MS),
    );
  }

  /** Restarts the stall timer. */
  readonly touch = (): void => {
    if (!this.#isClosed) this.#timer.refresh();
  };

  /** Waits for the adapter, but not past an abort, since an adapter may ignore its signal. */
  async wait<T>(call: Promise<T> | T): Promise<T> {
    const result = await untilAborted(Promise.resolve(call), this.signal);
    this.touch();
    return result;
  }

  /** Waits for work of our own, whose time is no silence of the service. */
  async hold<T>(work: Promise<T>): Promise<T> {
    this.#holds++;
    try {
      return await work;
    } finally {
      this.#holds--;
      this.touch();
    }
  }

  override close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    super.close();
  }
}
