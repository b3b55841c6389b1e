import { randomBytes } from 'node:crypto';
import type { Item } from '../service/item.js';
import type { Entry } from './catalog.js';

/** So many creates of a run, and as many downloads, get every check. A run with more is a bulk transfer. */
const CHECKED_TRANSFERS = 20;

/** What holds only from one listing, or one read of the feed, to the next. */
export class RunMemory {
  #id = newRunId();
  #counts = { create: 0, download: 0 };
  readonly #folders = new Map<string, Map<string, Item>>();

  /** What to set as `emptyIn` on a folder that is empty now. */
  get id(): string {
    return this.#id;
  }

  /** Forgets it all. */
  restart(): void {
    this.#id = newRunId();
    this.#counts = { create: 0, download: 0 };
    this.#folders.clear();
  }

  /** Counts a transfer, and gives whether the run has made so many that it is a bulk one. */
  countTowardsBulk(kind: 'create' | 'download'): boolean {
    return ++this.#counts[kind] > CHECKED_TRANSFERS;
  }

  /** Whether the catalog shows all of a folder, unless another device has just written to it. */
  startedEmpty(folder: Entry | undefined): boolean {
    return folder?.emptyIn === this.#id;
  }

  /** The folders that looks have found at a path. */
  foldersAt(path: string): Item[] {
    return [...(this.#folders.get(path)?.values() ?? [])];
  }

  addFolder(path: string, folder: Item): void {
    this.#folders.set(path, (this.#folders.get(path) ?? new Map()).set(folder.id, folder));
  }

  dropFolder(path: string, id: string): void {
    this.#folders.get(path)?.delete(id);
  }
}

function newRunId(): string {
  return randomBytes(6).toString('base64url');
}
