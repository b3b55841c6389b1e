import { setMaxListeners } from 'node:events';

/** An abort signal of our own that follows a parent's, and that any number of tasks may watch. */
export class AbortScope {
  readonly #controller = new AbortController();
  readonly #parent: AbortSignal | undefined;
  readonly #follow = (): void => this.abort(this.#parent?.reason);
  readonly signal: AbortSignal = this.#controller.signal;

  constructor(parent: AbortSignal | undefined) {
    this.#parent = parent;
    setMaxListeners(0, this.signal);
    if (parent?.aborted) this.#follow();
    else parent?.addEventListener('abort', this.#follow);
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  /** Stops following the parent, which may outlive this scope by far. */
  close(): void {
    this.#parent?.removeEventListener('abort', this.#follow);
  }
}
