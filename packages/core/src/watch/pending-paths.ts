import { keyOf } from '../names/paths.js';

interface Pending {
  paths: Set<string>;
  firstAt: number;
  lastAt: number;
}

/** The paths whose events are still coming in. One is ripe after a quiet time, or once it has waited too long for one. */
export class PendingPaths {
  /** When the next path may be ripe. */
  dueAt = Number.POSITIVE_INFINITY;
  readonly #quietMs: number;
  readonly #longestMs: number;
  readonly #pending = new Map<string, Pending>();
  /** When the wait began for the paths that were taken last, should they turn out not to be at rest. */
  #taken = new Map<string, number>();

  constructor(quietMs: number, longestMs: number) {
    this.#quietMs = quietMs;
    this.#longestMs = Math.max(longestMs, quietMs);
  }

  has(key: string): boolean {
    return this.#pending.has(key);
  }

  /** With `goesOn`, the path was found still being written, so its wait does not start again. */
  add(path: string, now: number, goesOn = false): void {
    const key = keyOf(path);
    const firstAt = (goesOn ? this.#taken.get(key) : undefined) ?? now;
    const pending = this.#pending.get(key) ?? { paths: new Set(), firstAt, lastAt: now };
    pending.paths.add(path);
    pending.lastAt = now;
    this.#pending.set(key, pending);
    this.dueAt = Math.min(this.dueAt, this.#dueOf(pending, now));
  }

  /** Takes out the ripe paths. `growing` has the keys of those that never went quiet. */
  takeRipe(now: number): { paths: string[]; growing: Set<string> } {
    const ripe = { paths: [] as string[], growing: new Set<string>() };
    const taken = new Map<string, number>();
    this.dueAt = Number.POSITIVE_INFINITY;
    for (const [key, pending] of this.#pending) {
      const isOverdue =
        now - pending.firstAt >= this.#longestMs && pending.lastAt > pending.firstAt;
      if (!isOverdue && now - pending.lastAt < this.#quietMs) {
        this.dueAt = Math.min(this.dueAt, this.#dueOf(pending, now));
        continue;
      }
      this.#pending.delete(key);
      ripe.paths.push(...pending.paths);
      if (isOverdue) ripe.growing.add(key);
      else taken.set(key, pending.firstAt);
    }
    if (ripe.paths.length > 0) this.#taken = taken;
    return ripe;
  }

  /** A little late, so that the two halves of a rename, and a stream of events, are taken together. */
  #dueOf({ firstAt, lastAt }: Pending, now: number): number {
    const ripeAt = Math.min(lastAt + this.#quietMs, firstAt + this.#longestMs);
    return Math.max(ripeAt, now) + Math.min(50, this.#quietMs / 4);
  }
}
