import type { CallOptions } from '@cloud-sync/core';
import type { Item } from '../service/item.js';
import type { Search } from '../tree/search.js';

/** So many folders of a walk get a query each, so that a small tree never rests on a doubtful one. */
const SINGLE_QUERIES = 50;

/**
 * Lists the folders of one walk. A query over several parents can leave items out and say nothing,
 * so it is used only where it saves much, and no longer once it has been caught out.
 */
export class ChildLister {
  readonly #search: Search;
  readonly #options: CallOptions;
  /** The folders that only a query over several parents has answered for. */
  readonly #unsure = new Set<string>();
  readonly #seen = new Set<string>();
  #singlesLeft = SINGLE_QUERIES;
  #isCaughtOut = false;

  constructor(search: Search, options: CallOptions) {
    this.#search = search;
    this.#options = options;
  }

  async list(folders: readonly Item[]): Promise<Item[]> {
    const ids = folders.filter(({ isLimited }) => !isLimited).map(({ id }) => id);
    if (this.#isCaughtOut || ids.length <= Math.max(1, this.#singlesLeft)) {
      this.#singlesLeft -= ids.length;
      return this.#alone(ids);
    }
    const places = ids.map((parentId) => ({ parentId }));
    const found = await this.#search.together(places, this.#options);
    for (const id of ids) this.#unsure.add(id);
    for (const { id } of found) this.#seen.add(id);
    const answered = new Set(found.map(({ parentId }) => parentId));
    return found.concat(await this.listAgain(ids.filter((id) => !answered.has(id))));
  }

  /** Asks alone for folders that seem to lack something. If one did, all are asked alone. */
  async listAgain(ids: readonly string[]): Promise<Item[]> {
    const found = await this.#alone(ids.filter((id) => this.#unsure.has(id)));
    if (found.every(({ id }) => this.#seen.has(id))) return found;
    this.#isCaughtOut = true;
    return found.concat(await this.#alone([...this.#unsure]));
  }

  #alone(ids: readonly string[]): Promise<Item[]> {
    for (const id of ids) this.#unsure.delete(id);
    const places = ids.map((parentId) => ({ parentId }));
    return this.#search.alone(places, this.#options);
  }
}
