import { FREE_LOSSES, type LossKind } from '../plan/guard.js';
import type { Clock } from '../util/clock.js';

const QUIET_AFTER_A_FEW_MS = 1000;
const QUIET_AFTER_MANY_MS = 3000;

/** Follows one side's deletes under a watcher, as they come one after another, so that the guard can judge them as a whole. */
export class Burst {
  readonly #clock: Clock;
  readonly #endsAfterMs: number;
  readonly #seen = new Set<string>();
  /** Files made during the burst. Their going is an app at work, and no part of a wipe. */
  readonly #born = new Set<string>();
  /** Files whose loss has been seen, and is yet to happen on this side. */
  readonly #waiting = new Set<string>();
  /** Files made while another's loss was waiting, so that the two never stood side by side. */
  readonly #successors = new Set<string>();
  readonly #lost = new Map<string, number>();
  #lastSeenAt = 0;
  #lastAt = Number.NEGATIVE_INFINITY;
  #longestGapMs = 0;
  /** How many of `#born` have been seen to go since the last birth, and how many of those are lost. */
  #sinceBirth = { gone: 0, lost: 0 };
  #hasUnmatchedBirth = false;

  constructor(clock: Clock, endsAfterMs: number) {
    this.#clock = clock;
    this.#endsAfterMs = endsAfterMs;
  }

  /** Notes files that have gone, and says how long to wait for more. The more have gone, the longer. */
  waitMs(keys: readonly string[], graceMs: number): number {
    if (keys.length === 0) return 0;
    const now = this.#clock.elapsed();
    const fresh = keys.filter((key) => !this.#waiting.has(key));
    // Those that are still waiting belong to this burst, however long the wait has been.
    if (fresh.length === keys.length) this.#endIfOver();
    for (const key of fresh) for (const set of [this.#seen, this.#waiting]) set.add(key);
    // An app that swaps each new file for the next would otherwise put the others off for good.
    const isSwap = this.#hasUnmatchedBirth && fresh.every((key) => this.#born.has(key));
    if (fresh.length > 0) this.#hasUnmatchedBirth = false;
    if (fresh.length > 0 && !isSwap) {
      if (this.#seen.size > fresh.length)
        this.#longestGapMs = Math.max(this.#longestGapMs, now - this.#lastSeenAt);
      this.#lastSeenAt = now;
    }
    this.#sinceBirth.gone += fresh.filter((key) => this.#born.has(key)).length;
    let count = this.#isChurn ? 0 : this.#sinceBirth.gone;
    for (const key of this.#seen) if (!this.#born.has(key) && ++count > FREE_LOSSES) break;
    if (fresh.some((key) => !this.#isChurn || !this.#born.has(key))) this.#lastAt = now;
    let quietMs = count > 1 ? QUIET_AFTER_A_FEW_MS : 0;
    if (count > FREE_LOSSES)
      quietMs = Math.max(QUIET_AFTER_MANY_MS, Math.min(2 * this.#longestGapMs, 10_000));
    return Math.max(0, this.#lastSeenAt + Math.max(graceMs, quietMs) - now);
  }

  noteBirth(key: string): void {
    this.#endIfOver();
    this.noteReturn(key);
    if (this.#waiting.size > 0) this.#successors.add(key);
    else this.#successors.delete(key);
    this.#hasUnmatchedBirth = true;
    this.#sinceBirth = { gone: 0, lost: 0 };
    if (this.#lastAt > Number.NEGATIVE_INFINITY) this.#born.add(key);
  }

  isSuccessor(key: string): boolean {
    return this.#successors.has(key);
  }

  /** A file that is back has to outlast the wait again if it goes once more. */
  noteReturn(key: string): void {
    this.#waiting.delete(key);
    this.#seen.delete(key);
  }

  noteLoss(kind: LossKind, key: string): void {
    this.#waiting.delete(key);
    this.#successors.delete(key);
    if (this.#born.delete(key)) {
      this.#sinceBirth.lost++;
      return void this.#seen.delete(key);
    }
    if (this.#isOver) this.#lost.clear();
    this.#lost.set(kind, (this.#lost.get(kind) ?? 0) + 1);
    this.#lastAt = this.#clock.elapsed();
  }

  count(kind: LossKind): number {
    if (this.#isOver) return 0;
    return (this.#lost.get(kind) ?? 0) + (this.#isChurn ? 0 : this.#sinceBirth.lost);
  }

  /** False once many new files begin to go with none in their place, which may be a wipe after all. */
  get #isChurn(): boolean {
    const { gone, lost } = this.#sinceBirth;
    return gone < 2 || this.#born.size + lost <= FREE_LOSSES;
  }

  get #isOver(): boolean {
    return this.#clock.elapsed() - this.#lastAt > this.#endsAfterMs;
  }

  #endIfOver(): void {
    if (!this.#isOver || this.#lastAt === Number.NEGATIVE_INFINITY) return;
    for (const set of [this.#seen, this.#born, this.#waiting, this.#successors, this.#lost])
      set.clear();
    this.#lastAt = Number.NEGATIVE_INFINITY;
    this.#longestGapMs = 0;
    this.#sinceBirth = { gone: 0, lost: 0 };
  }
}
