import type { SyncProgress } from '../types.js';
import { notify } from '../errors/callbacks.js';
import type { Clock } from '../util/clock.js';

const INTERVAL_MS = 50;

/** The progress of one step. */
export interface StepProgress {
  onBytes: (soFar: number) => void;
  /** Ends the step, done or not. `sizeBytes` corrects a size that the plan did not know. */
  end(sizeBytes?: number): void;
}

/** Counts a run's steps and bytes, which never go back, and tells the app now and then. */
export class Progress {
  readonly #state: SyncProgress = {
    phase: 'scanning',
    filesDone: 0,
    filesTotal: 0,
    bytesDone: 0,
    bytesTotal: 0,
  };
  readonly #clock: Clock;
  readonly #listener: ((progress: SyncProgress) => void) | undefined;
  #quietUntil = Number.NEGATIVE_INFINITY;

  constructor(clock: Clock, listener: ((progress: SyncProgress) => void) | undefined) {
    this.#clock = clock;
    this.#listener = listener;
    notify('onProgress', listener, { ...this.#state });
  }

  enter(phase: SyncProgress['phase']): void {
    if (phase === this.#state.phase) return;
    this.#state.phase = phase;
    notify('onProgress', this.#listener, { ...this.#state });
  }

  expect(plannedBytes: number): void {
    this.#state.filesTotal++;
    this.#state.bytesTotal += plannedBytes;
  }

  track(path: string, plannedBytes: number): StepProgress {
    let counted = 0;
    const countTo = (soFar: number): void => {
      const bytes = Math.max(0, Math.min(soFar, plannedBytes) - counted);
      counted += bytes;
      this.#state.bytesDone += bytes;
    };
    return {
      onBytes: (soFar) => {
        countTo(soFar);
        // The step's end follows at once, and says more.
        if (soFar < plannedBytes) this.#report(path);
      },
      end: (sizeBytes = 0) => {
        countTo(plannedBytes);
        const unplanned = Math.max(0, sizeBytes - plannedBytes);
        this.#state.bytesTotal += unplanned;
        this.#state.bytesDone += unplanned;
        this.#state.filesDone++;
        this.#report(path);
      },
    };
  }

  #report(path: string): void {
    if (!this.#listener || this.#clock.elapsed() < this.#quietUntil) return;
    this.#quietUntil = this.#clock.elapsed() + INTERVAL_MS;
    notify('onProgress', this.#listener, { ...this.#state, path });
  }
}
