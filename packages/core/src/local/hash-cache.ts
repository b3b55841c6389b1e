import * as z from 'zod/mini';
import { HASH_CACHE_FILE } from '../names/layout.js';
import type { TimeSlicer } from '../util/clock.js';
import { parseJson } from '../util/json.js';
import { slicesOfLines } from '../util/text.js';
import type { LocalStore } from './store.js';
import { readWhole, writeWhole } from './store-files.js';

export interface CachedHash {
  path: string;
  stamp: string;
  sha256: string;
  stampIsSafe: boolean;
}

type Line = [path: string, stamp: string, sha256: string];

// One check for a whole slice: a schema for each line would take longer than parsing it.
const slice = z.custom<Line[]>(
  (lines) =>
    Array.isArray(lines) &&
    lines.every(
      (line) => Array.isArray(line) && typeof line[2] === 'string' && line[2].length === 64,
    ),
);

/** The hash that each local file had at its last known stamp. Losing it costs only reads. */
export class HashCache {
  /** By path as the disk spells it. After a scan it has every file that takes part. */
  entries = new Map<string, CachedHash>();
  #isDirty = false;

  async load(store: LocalStore, slicer: TimeSlicer): Promise<void> {
    const bytes = await readWhole(store, HASH_CACHE_FILE).catch(() => null);
    for (const text of bytes ? slicesOfLines(bytes) : []) {
      const lines = slice.safeParse(parseJson(`[${text.trimEnd().replaceAll('\n', ',')}]`)).data;
      for (const [path, stamp, sha256] of lines ?? [])
        this.entries.set(path, { path, stamp, sha256, stampIsSafe: true });
      if (slicer.due) await slicer.yieldTurn();
    }
  }

  find(path: string, stamp: string): CachedHash | undefined {
    const entry = this.entries.get(path);
    return entry?.stampIsSafe && entry.stamp === stamp ? entry : undefined;
  }

  set(entry: CachedHash): void {
    this.entries.set(entry.path, entry);
    this.#isDirty = true;
  }

  distrust(path: string): void {
    const entry = this.entries.get(path);
    if (entry) this.set({ ...entry, stampIsSafe: false });
  }

  forget(path: string): void {
    if (this.entries.delete(path)) this.#isDirty = true;
  }

  /** Drops every entry but these, which `find` gave for distinct paths. */
  keepOnly(found: readonly CachedHash[]): void {
    if (found.length === this.entries.size) return;
    this.entries = new Map();
    for (const entry of found) this.entries.set(entry.path, entry);
    this.#isDirty = true;
  }

  async save(store: LocalStore): Promise<void> {
    if (this.#isDirty) await writeWhole(store, HASH_CACHE_FILE, this.#lines());
    this.#isDirty = false;
  }

  *#lines(): Generator<string> {
    for (const { path, stamp, sha256, stampIsSafe } of this.entries.values()) {
      if (stampIsSafe) yield `${JSON.stringify([path, stamp, sha256])}\n`;
    }
  }
}
