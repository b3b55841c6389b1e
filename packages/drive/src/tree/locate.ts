import type { CallOptions } from '@cloud-sync/core';
import { foldersAbove, nameOf, parentOf } from '@cloud-sync/core/kit';
import { type Item, isSameState, liesIn, oldestFirst } from '../service/item.js';
import type { Remote } from './remote.js';
import type { Place } from './search.js';

/** What lies at a path now. */
export interface Location {
  path: string;
  /** Everything at the path. */
  items: Item[];
  /** The file that syncs. Among twins that is the one synced before, or else the oldest. */
  file?: Item;
  /** The twin folders at each step, from the sync folder down, as far as they exist. */
  chain: Item[][];
  /** The folders that hold the path. Empty if there is none yet. */
  parents: readonly Item[];
  /** Remembered folders that are no longer on the way to the path. */
  ruledOut: ReadonlySet<string>;
}

/** What may be at a path though the search does not show it. */
export interface Leads {
  /** The file that the caller synced with. */
  syncedId?: string;
  ids?: ReadonlyArray<string | undefined>;
  /** A folder that may hold the path. */
  parentId?: string;
  /** An item that Drive has just described, so that it need not be asked for. */
  fresh?: Item;
  /** Set before a write that `rivalsOf` follows, which spares a second search for the name. */
  isCheckedAfter?: boolean;
}

/**
 * Looks at a path as it is now. One search covers the file and every remembered folder above it,
 * so a folder that was trashed, renamed or given a twin is noticed at no extra cost.
 */
export async function locate(
  remote: Remote,
  path: string,
  options: CallOptions,
  leads: Leads = {},
): Promise<Location> {
  const roots = await remote.root.current(options);
  if (roots.length === 0) return { path, items: [], chain: [], parents: [], ruledOut: new Set() };
  return new Lookup(remote, roots, path, options, leads).run();
}

/** One look at one path. */
class Lookup {
  readonly #remote: Remote;
  readonly #roots: Item[];
  readonly #path: string;
  readonly #above: string[];
  readonly #options: CallOptions;
  readonly #leads: Leads;
  readonly #shown = new Map<string, Item>();
  readonly #fetched = new Map<string, Item | null>();
  /** Each place that was searched, and whether its query named one parent only. */
  readonly #asked = new Map<string, boolean>();
  readonly #ruledOut = new Set<string>();

  constructor(remote: Remote, roots: Item[], path: string, options: CallOptions, leads: Leads) {
    this.#remote = remote;
    this.#roots = roots;
    this.#path = path;
    this.#above = foldersAbove(path);
    this.#options = options;
    this.#leads = leads;
    if (leads.fresh) this.#fetched.set(leads.fresh.id, leads.fresh);
  }

  async run(): Promise<Location> {
    const { fresh, parentId, isCheckedAfter } = this.#leads;
    if (parentId) await this.#climb(parentOf(this.#path), parentId);
    for (;;) {
      while (await this.#search(this.#placesAlong()));
      const location = await this.#confirm();
      const { chain, items, parents } = location;
      const isAnswered = (items.length > 0 && !fresh) || (parents.length > 0 && isCheckedAfter);
      // A query over several parents proves no absence, so the last step is asked for alone.
      const name = nameOf(this.#above[chain.length - 1] ?? this.#path);
      const places = (chain.at(-1) ?? []).map(({ id }) => ({ parentId: id, name }));
      const unsure = places.filter((place) => !this.#asked.get(keyOf(place)));
      if (isAnswered || unsure.length === 0) return location;
      for (const place of unsure) await this.#search([place]);
    }
  }

  /** The places not yet searched: each name of the path, in the folders that may be above it. */
  #placesAlong(): Place[] {
    const places = [...this.#above, this.#path].flatMap((step) =>
      this.#candidatesAt(parentOf(step)).map(({ id }) => ({ parentId: id, name: nameOf(step) })),
    );
    // The Dart library stores `a/b.json` as one file of that name, in the sync folder itself.
    if (this.#above.length > 0) {
      places.push(...this.#roots.map(({ id }) => ({ parentId: id, name: this.#path })));
    }
    return places.filter((place) => !this.#asked.has(keyOf(place)));
  }

  #candidatesAt(step: string): Item[] {
    const { catalog, otherCatalog, run } = this.#remote;
    if (step === '') return this.#roots;
    const folders = [catalog, otherCatalog, run].flatMap((source) => source?.foldersAt(step) ?? []);
    return [...new Map(folders.map((folder) => [folder.id, folder])).values()];
  }

  async #search(places: readonly Place[]): Promise<boolean> {
    if (places.length === 0) return false;
    const { root, run } = this.#remote;
    const isOneParent = places.every(({ parentId }) => parentId === places[0]?.parentId);
    for (const place of places) this.#asked.set(keyOf(place), isOneParent);
    const found = await root.search.together(places, this.#options);
    for (const item of found) this.#shown.set(item.id, item);
    for (const step of this.#above) {
      const parents = this.#candidatesAt(parentOf(step));
      for (const item of found) {
        if (item.kind === 'folder' && liesIn(item, nameOf(step), parents))
          run.addFolder(step, item);
      }
    }
    return true;
  }

  async #confirm(): Promise<Location> {
    const { catalog, otherCatalog } = this.#remote;
    const { syncedId, fresh } = this.#leads;
    const path = this.#path;
    const ids = [fresh?.id, otherCatalog?.fileAt(path)?.id, ...(this.#leads.ids ?? [])];
    const known = [syncedId, ...catalog.at(path).map(({ id }) => id)];
    const named = [...this.#shown.values()].filter(({ name }) =>
      [nameOf(path), path].includes(name),
    );
    const candidates: Item[] = [];
    // By id, since this is the check before a write, and the search may be behind.
    for (const id of new Set([...known, ...ids, ...named.map((item) => item.id)])) {
      const item = id === undefined ? null : await this.#fetch(id);
      if (!item || item.trashed) continue;
      candidates.push(item);
      if (item.name === nameOf(path)) await this.#climb(parentOf(path), item.parentId);
    }
    const chain = await this.#confirmFolders();
    const parents = chain[this.#above.length] ?? [];
    const items = candidates.filter(
      (item) =>
        liesIn(item, nameOf(path), parents) ||
        (item.kind !== 'folder' && liesIn(item, path, this.#roots)),
    );
    for (const item of items) if (item !== fresh) this.#compare(item.id, item, path);
    for (const { id } of catalog.at(path)) {
      if (!items.some((item) => item.id === id)) catalog.doubt(id, path);
    }
    const files = items.filter(({ kind }) => kind === 'file');
    const file = files.find(({ id }) => known.includes(id)) ?? files.sort(oldestFirst)[0];
    return { path, items, file, chain, parents, ruledOut: this.#ruledOut };
  }

  async #confirmFolders(): Promise<Item[][]> {
    const { catalog, run } = this.#remote;
    const chain = [this.#roots];
    for (const step of this.#above) {
      const alive: Item[] = [];
      for (const { id } of this.#candidatesAt(step)) {
        const shown = this.#fetched.has(id) ? undefined : this.#shown.get(id);
        const now = shown && !catalog.contradicts(id, shown) ? shown : await this.#fetch(id);
        if (now && liesIn(now, nameOf(step), chain.at(-1) ?? [])) alive.push(now);
        else {
          this.#ruledOut.add(id);
          run.dropFolder(step, id);
        }
        this.#compare(id, now, step);
      }
      if (alive.length === 0) break;
      chain.push(alive.sort(oldestFirst));
    }
    return chain;
  }

  /** Takes the folder of this id for a candidate at `step` if it is there, going by ids alone. */
  async #climb(step: string, id: string): Promise<boolean> {
    if (this.#candidatesAt(step).some((folder) => folder.id === id)) return true;
    const folder = step === '' || id === '' ? null : await this.#fetch(id);
    if (!folder || folder.trashed || folder.name !== nameOf(step)) return false;
    if (!(await this.#climb(parentOf(step), folder.parentId))) return false;
    this.#remote.run.addFolder(step, folder);
    return true;
  }

  /** The engine answers a surprise with a new look, which must not repeat the stale news. */
  #compare(id: string, now: Item | null, path: string): void {
    const { catalog } = this.#remote;
    if (!isSameState(catalog.get(id), now)) catalog.doubt(id, path);
  }

  async #fetch(id: string): Promise<Item | null> {
    if (!this.#fetched.has(id))
      this.#fetched.set(id, await this.#remote.api.get(id, this.#options));
    return this.#fetched.get(id) ?? null;
  }
}

function keyOf({ parentId, name }: Place): string {
  return `${parentId}/${name}`;
}
