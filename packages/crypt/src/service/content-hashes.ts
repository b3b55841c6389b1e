import type { AdapterState, ListOptions, StorageAdapter } from '@cloud-sync/core';
import { Notes } from './notes.js';

/** 128 bits tell stored files apart, in half the room. */
const KEY_LENGTH = 32;

/**
 * The hash of the content, by the hash of the stored bytes, for files that this device has sent or
 * read. It stays on the device, and lets it recognise a file that another one has moved.
 */
export class ContentHashes {
  readonly #notes: Notes;
  /** Without moves, the same stored bytes never turn up at another path. */
  readonly areKept: boolean;

  constructor(adapter: StorageAdapter, state: AdapterState | undefined) {
    this.#notes = new Notes(state, 'hash');
    this.areKept = state !== undefined && adapter.moveFile !== undefined;
  }

  of(storedSha256: string | null | undefined): string | null {
    return (storedSha256 && this.#notes.get(keyOf(storedSha256))) || null;
  }

  add(storedSha256: string, sha256: string | undefined): void {
    if (this.areKept && sha256) this.#notes.set(keyOf(storedSha256), sha256.toLowerCase());
  }

  /** Forgets the contents that are no longer synced, once they are a good share of all. */
  prune(known: ListOptions['known']): void {
    const entries = this.#notes.entries();
    if (!known?.size || entries.length <= 1.25 * known.size) return;
    const wanted = new Set<unknown>();
    for (const { sha256 } of known.values()) wanted.add(sha256);
    for (const [key, sha256] of entries) if (!wanted.has(sha256)) this.#notes.delete(key);
  }
}

function keyOf(storedSha256: string): string {
  return storedSha256.slice(0, KEY_LENGTH).toLowerCase();
}
