import type { AdapterState } from '../adapter/contract.js';

/** A view of an adapter's state whose changes count only once they are applied. */
export class StateDraft implements AdapterState {
  readonly #state: AdapterState;
  readonly #changes = new Map<string, string | undefined>();

  constructor(state: AdapterState = new Map()) {
    this.#state = state;
  }

  get(key: string): string | undefined {
    return this.#changes.has(key) ? this.#changes.get(key) : this.#state.get(key);
  }

  set(key: string, value: string): void {
    if (this.#state.get(key) === value) this.#changes.delete(key);
    else this.#changes.set(key, value);
  }

  delete(key: string): void {
    this.#changes.set(key, undefined);
  }

  /** Of the moment of the call, so that the caller may change the state while it goes through them. */
  entries(): Array<[string, string]> {
    const entries = [...this.#state.entries()].filter(([key]) => !this.#changes.has(key));
    for (const [key, value] of this.#changes) if (value !== undefined) entries.push([key, value]);
    return entries;
  }

  apply(): void {
    for (const [key, value] of this.#changes) {
      if (value === undefined) this.#state.delete(key);
      else this.#state.set(key, value);
    }
    this.#changes.clear();
  }
}
