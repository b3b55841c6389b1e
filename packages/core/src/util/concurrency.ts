/**
 * Runs `work` on every item, `limit` at once. After a failure it starts no more, and rejects only
 * when the rest have settled, so that nothing is left running behind the caller's back.
 */
export async function forEachConcurrently<T>(
  items: Iterable<T>,
  limit: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const queue = items[Symbol.iterator]();
  const failures: unknown[] = [];
  const drain = async (first: T): Promise<void> => {
    try {
      await work(first);
      while (failures.length === 0) {
        const next = queue.next();
        if (next.done) return;
        await work(next.value);
      }
    } catch (error) {
      failures.push(error);
    }
  };
  const workers: Promise<void>[] = [];
  while (workers.length < limit && failures.length === 0) {
    const next = queue.next();
    if (next.done) break;
    workers.push(drain(next.value));
  }
  await Promise.all(workers);
  if (failures.length > 0) throw failures[0];
}

/** Runs tasks that share a key one after another, in the order they came. */
export class KeyedQueue {
  readonly #tails = new Map<string, Promise<unknown>>();

  /** Runs `task` once every earlier task of this key has settled. */
  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#tails.get(key) ?? Promise.resolve()).then(task);
    const forget = (): void => {
      if (this.#tails.get(key) === tail) this.#tails.delete(key);
    };
    const tail = result.then(forget, forget);
    this.#tails.set(key, tail);
    return result;
  }
}

/** Settles as `promise` does, or rejects with the signal's reason as soon as that aborts. */
export function untilAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    let state: 'open' | 'listening' | 'settled' = 'open';
    const end = (): void => {
      if (state === 'listening') signal.removeEventListener('abort', abort);
      state = 'settled';
    };
    promise.then(resolve, reject);
    promise.then(end, end);
    // Listening is costly, and needless for the many promises that have settled already.
    void Promise.resolve().then(() => {
      if (state === 'settled') return;
      if (signal.aborted) return abort();
      state = 'listening';
      signal.addEventListener('abort', abort);
    });
  });
}
