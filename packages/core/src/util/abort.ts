import { setMaxListeners } from 'node:events';

/** An abort signal of our own that follows its parents', and that any number of tasks may watch. */
export class AbortScope {
  readonly #controller = new AbortController();
  readonly #parents: Array<AbortSignal | undefined>;
  readonly #follow = (): void =>
    this.abort(this.#parents.find((parent) => parent?.aborted)?.reason);
  readonly signal: AbortSignal = this.#controller.signal;

  constructor(...parents: Array<AbortSignal | undefined>) {
    this.#parents = parents;
    setMaxListeners(0, this.signal);
    for (const parent of parents) {
      if (parent?.aborted) this.#follow();
      else parent?.addEventListener('abort', this.#follow);
    }
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  /** Stops following the parents, which may outlive this scope by far. */
  close(): void {
    for (const parent of this.#parents) parent?.removeEventListener('abort', this.#follow);
  }
}
