/** Shares out a capacity, first come first served. A request for more than all of it runs alone. */
export class Semaphore {
  #capacity: number;
  #used = 0;
  readonly #waiting: Array<{ amount: number; admit: () => void }> = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    this.#capacity = capacity;
    this.#admitWaiting();
  }

  get used(): number {
    return this.#used;
  }

  acquire(amount = 1): Promise<void> {
    return new Promise((admit) => {
      this.#waiting.push({ amount, admit });
      this.#admitWaiting();
    });
  }

  release(amount = 1): void {
    this.#used -= amount;
    this.#admitWaiting();
  }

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
