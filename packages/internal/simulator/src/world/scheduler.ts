import type { Random } from '../random.js';

interface Waiter {
  device: number;
  dueMs: number;
  resume: () => void;
}

/** Owns time, and decides which waiting call of which run goes on next. */
export class Scheduler {
  nowMs = Date.UTC(2030, 0, 1);
  readonly #random: Random;
  #waiters: Waiter[] = [];

  constructor(random: Random) {
    this.#random = random;
  }

  wait(device: number, ms = 0): Promise<void> {
    return new Promise((resume) => this.#waiters.push({ device, dueMs: this.nowMs + ms, resume }));
  }

  /** Resumes one call, of `device` if that is given. Gives false if none is waiting. */
  step(device?: number): boolean {
    const waiters =
      device === undefined ? this.#waiters : this.#waiters.filter((one) => one.device === device);
    if (waiters.length === 0) return false;
    let soonestMs = Number.POSITIVE_INFINITY;
    for (const { dueMs } of waiters) soonestMs = Math.min(soonestMs, dueMs);
    this.nowMs = Math.max(this.nowMs + this.#random.below(2), Math.ceil(soonestMs));
    const next = this.#random.pick(waiters.filter(({ dueMs }) => dueMs <= this.nowMs));
    this.#waiters.splice(this.#waiters.indexOf(next), 1);
    next.resume();
    return true;
  }

  /** Resumes every call of a device at once. */
  release(device: number): void {
    for (const waiter of this.#waiters) if (waiter.device === device) waiter.resume();
    this.#waiters = this.#waiters.filter((waiter) => waiter.device !== device);
  }
}

/** Resolves once every promise chain has run as far as it can, without turning the event loop. */
export function quiescence(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}
