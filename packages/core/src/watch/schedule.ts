import type { Clock } from '../util/clock.js';

export const NEVER = Number.POSITIVE_INFINITY;
const FIRST_BACKOFF_MS = 1000;
const LONGEST_BACKOFF_MS = 60_000;
/** Events can be lost without a sign, so the whole folder is scanned this often. */
const FULL_CHECK_MS = 3_600_000;
/** How often the remote is asked while its feed has promised to speak up. */
const QUIET_POLL_MS = 1_800_000;

/** Says when a watcher next asks the remote, and when it goes back to paths that had to wait. Times are by `Clock.elapsed`. */
export class Schedule {
  /** Whether the adapter is waiting for news, and the app has named no interval. */
  isListening = false;
  /** How many runs in a row have failed as a whole. */
  failures = 0;
  readonly #clock: Clock;
  readonly #intervalMs: number;
  #polledAt = Number.NEGATIVE_INFINITY;
  #checkedAt = Number.NEGATIVE_INFINITY;
  #retryAt = NEVER;
  #extraPollAt = NEVER;
  #revisitAt = NEVER;
  #fileRetries = 0;

  constructor(clock: Clock, intervalMs: number) {
    this.#clock = clock;
    this.#intervalMs = intervalMs;
  }

  get dueAt(): number {
    if (this.failures > 0) return this.#retryAt;
    return Math.min(
      this.#retryAt,
      this.#extraPollAt,
      this.#polledAt + this.#pollMs,
      this.#checkedAt + FULL_CHECK_MS,
    );
  }

  /** When to run for paths that had to wait, though no event has come. */
  get revisitAt(): number {
    return this.#revisitAt;
  }

  get isFullCheckDue(): boolean {
    return this.#clock.elapsed() >= this.#checkedAt + FULL_CHECK_MS;
  }

  get nextRetryAt(): Date | null {
    return this.#retryAt === NEVER
      ? null
      : new Date(this.#clock.now() + Math.max(0, this.dueAt - this.#clock.elapsed()));
  }

  /** Makes the next run a whole one, at once. */
  startOver(): void {
    this.#checkedAt = Number.NEGATIVE_INFINITY;
    this.#retryAt = NEVER;
    this.failures = 0;
  }

  pollIn(ms: number): void {
    this.#extraPollAt = this.#clock.elapsed() + ms;
  }

  revisitIn(ms: number): void {
    this.#revisitAt = Math.min(this.#revisitAt, this.#clock.elapsed() + ms);
  }

  /** Says whether a revisit is due, and takes it as made. */
  takeRevisit(now: number): boolean {
    const isDue = now >= this.#revisitAt;
    if (isDue) this.#revisitAt = NEVER;
    return isDue;
  }

  /** A run has looked at the remote, and is trying again what had failed. */
  polled(wasWhole: boolean): void {
    this.#polledAt = this.#clock.elapsed();
    if (wasWhole) this.#checkedAt = this.#polledAt;
    this.#retryAt = this.#extraPollAt = NEVER;
    // Its failures go on counting until a run has ended well.
    this.#fileRetries = Math.max(this.#fileRetries, this.failures);
    this.failures = 0;
  }

  /** `needsRetry` is true if some file's fault may pass by itself. */
  succeeded(needsRetry: boolean): void {
    if (this.failures > 0) return;
    if (!needsRetry) this.#fileRetries = 0;
    if (!needsRetry) this.#retryAt = NEVER;
    else if (this.#retryAt === NEVER)
      this.#backOff(this.#fileRetries++, Math.max(LONGEST_BACKOFF_MS, this.#pollMs));
  }

  failed(): void {
    this.failures = Math.max(this.failures, this.#fileRetries) + 1;
    this.#backOff(this.failures - 1, LONGEST_BACKOFF_MS);
  }

  get #pollMs(): number {
    return this.isListening ? QUIET_POLL_MS : this.#intervalMs;
  }

  #backOff(earlier: number, longestMs: number): void {
    const waitMs = Math.min(FIRST_BACKOFF_MS, this.#intervalMs) * 2 ** earlier;
    this.#retryAt = this.#clock.elapsed() + Math.min(waitMs, longestMs);
  }
}
