/** Shares out a capacity, first come first served. A request for more than all of it runs alone. */
export class Semaphore {
  #capacity: number;
  #used = 0;
  readonly #waiting: Array<{ amount: number; admit: () => void }> = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** How much may be in use at once. Raising it admits those who wait. */
  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    this.#capacity = capacity;
    this.#admitWaiting();
  }

  /** How much is in use. */
  get used(): number {
    return this.#used;
  }

  /** Resolves once `amount` is the caller's, who must release it. */
  acquire(amount = 1): Promise<void> {
    return new Promise((admit) => {
      this.#waiting.push({ amount, admit });
      this.#admitWaiting();
    });
  }

  /** Gives back what `acquire` gave. */
  release(amount = 1): void {
    this.#used -= amount;
    this.#admitWaiting();
  }

  /** Holds `amount` while `task` runs. */
  async run<T>(amount: number, task: () => Promise<T>): Promise<T> {
    await this.acquire(amount);
    try {
      return await task();
    } finally {
      this.release(amount);
    }
  }

  #admitWaiting(): void {
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      if (this.#used > 0 && this.#used + next.amount > this.#capacity) return;
      this.#used += next.amount;
      this.#waiting.shift();
      next.admit();
    }
  }
}
