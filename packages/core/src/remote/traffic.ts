import { MiB, SMALL_FILE_BYTES } from '../limits.js';
import type { Clock } from '../util/clock.js';
import { Semaphore } from '../util/semaphore.js';

const MEMORY_BUDGET_BYTES = 32 * MiB;
/** Time that may be made up for after a pause, so that late timers do not lower the rate. */
const CATCH_UP_MS = 100;
const LARGEST_SLICE_BYTES = MiB / 4;

/** Bounds the bytes that all transfers of a session hold in memory, and the rate at which they move. */
export class Traffic {
  /** For the parts and buffers of large files. */
  readonly memory = new Semaphore(MEMORY_BUDGET_BYTES);
  /** Small files have their own, so that a note never waits for the parts of a film. */
  readonly #smallMemory = new Semaphore(MEMORY_BUDGET_BYTES);
  /** Before this time, by `Clock.elapsed`, the service wants no request. */
  quietUntil = Number.NEGATIVE_INFINITY;
  readonly #clock: Clock;
  readonly #bytesPerSecond: number;
  #spare: Buffer[] = [];
  #paidUntil: number | undefined;

  constructor(clock: Clock, bytesPerSecond = Number.POSITIVE_INFINITY) {
    this.#clock = clock;
    this.#bytesPerSecond = bytesPerSecond;
  }

  memoryFor(fileBytes: number): Semaphore {
    return fileBytes > SMALL_FILE_BYTES ? this.memory : this.#smallMemory;
  }

  /** Lets go of the buffers that are kept for the next large file. */
  rest(): void {
    this.#spare = [];
  }

  /** How much of a stream to let through at a time. */
  get sliceBytes(): number {
    return Math.ceil(Math.min(LARGEST_SLICE_BYTES, Math.max(1024, this.#bytesPerSecond / 20)));
  }

  /** Resolves when it is the turn of this many bytes. */
  async pace(bytes: number, signal: AbortSignal): Promise<void> {
    if (this.#bytesPerSecond === Number.POSITIVE_INFINITY) return;
    const now = this.#clock.elapsed();
    const start = Math.max(this.#paidUntil ?? now, now - CATCH_UP_MS);
    this.#paidUntil = start + (bytes / this.#bytesPerSecond) * 1000;
    if (this.#paidUntil > now) await this.#clock.sleep(this.#paidUntil - now, signal);
  }

  /** Parts are recycled, since the collector lets dead buffers pile up far past the budget. */
  takeBuffer(bytes: number): Buffer {
    const spare = this.#spare.pop();
    return spare && spare.length >= bytes ? spare : Buffer.allocUnsafeSlow(bytes);
  }

  recycle(buffer: Buffer): void {
    this.#spare.push(buffer);
  }
}
