import { setImmediate, setTimeout } from 'node:timers/promises';
import { untilAborted } from './concurrency.js';

/** The engine's sense of time. */
export interface Clock {
  /** Milliseconds since the epoch, by the clock that stamps the store's files. */
  now(): number;
  /** Milliseconds on a clock that is never set back. */
  elapsed(): number;
  /** Waits, or rejects with the signal's reason. A wait of 0 lets the event loop turn once. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  sleep: (ms, signal) =>
    untilAborted(ms > 0 ? setTimeout(ms, undefined, { signal }) : setImmediate(), signal).catch(
      (error: unknown) => Promise.reject(signal?.aborted ? signal.reason : error),
    ),
};

export const DAY_MS = 86_400_000;
const SLICE_MS = 8;

/** Cuts a long loop into slices, so that the host's event loop keeps turning. */
export class TimeSlicer {
  readonly #clock: Clock;
  readonly #signal: AbortSignal | undefined;
  #sliceEnd: number;

  constructor(clock: Clock, signal?: AbortSignal) {
    this.#clock = clock;
    this.#signal = signal;
    this.#sliceEnd = clock.elapsed() + SLICE_MS;
  }

  get due(): boolean {
    return this.#clock.elapsed() > this.#sliceEnd;
  }

  async yieldTurn(): Promise<void> {
    await this.#clock.sleep(0, this.#signal);
    this.#sliceEnd = this.#clock.elapsed() + SLICE_MS;
  }
}
