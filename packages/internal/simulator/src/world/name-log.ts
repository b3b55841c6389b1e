import type { Entry, Folder, Inode } from './inode.js';

interface SlotChange {
  folder: Folder;
  slot: string;
  before: Entry | undefined;
}

interface NameChange {
  /** One slot, or a rename's two with the destination last. */
  slots: SlotChange[];
  /** What it names, or stops naming. */
  inode: Inode;
  isFlushed: boolean;
}

/**
 * The changes to a disk's names that a power cut may still undo. Each is atomic, and outlives the
 * cut only with those that it builds on. Flushing a folder does not save the folder's own name.
 */
export class NameLog {
  #changes: NameChange[] = [];

  apply(inode: Inode, ...writes: Array<[Folder, string, Entry | undefined]>): void {
    const slots = writes.map(([folder, slot, entry]) => {
      const before = folder.entries.get(slot);
      fill(folder, slot, entry);
      return { folder, slot, before };
    });
    this.#changes.push({ slots, inode, isFlushed: false });
  }

  flush(folder: Folder): void {
    const saved: NameChange[] = [];
    // What a saved change builds on is saved whole, with the folders that it lies in.
    const footings = new Set<Inode | undefined>();
    for (const change of this.#changes.toReversed()) {
      const isFooting = footings.has(change.inode) || saved.some((later) => follows(later, change));
      if (isFooting) footings.add(change.slots.at(-1)?.folder);
      change.isFlushed ||= isFooting || change.slots.some((slot) => slot.folder === folder);
      if (change.isFlushed) saved.push(change);
    }
    const firstUnflushed = this.#changes.findIndex(({ isFlushed }) => !isFlushed);
    this.#changes = firstUnflushed === -1 ? [] : this.#changes.slice(firstUnflushed);
  }

  flushAll(): void {
    this.#changes = [];
  }

  /** Undoes the unflushed changes that `isLost` picks, and says how many changes that was. */
  cut(isLost: (inode: Inode) => boolean): number {
    const lost: NameChange[] = [];
    for (const change of this.#changes) {
      const hasNoFooting = lost.some(
        (earlier) => follows(change, earlier) || change.slots.at(-1)?.folder === earlier.inode,
      );
      if (hasNoFooting || (!change.isFlushed && isLost(change.inode))) lost.push(change);
    }
    for (const { slots } of lost.toReversed())
      for (const { folder, slot, before } of slots.toReversed()) fill(folder, slot, before);
    this.#changes = [];
    return lost.length;
  }
}

/** They share a name; or `later` removes a folder that `earlier` changed, or leaves one it made. */
function follows(later: NameChange, earlier: NameChange): boolean {
  if (later.slots.length === 2 && later.slots[0]?.folder === earlier.inode) return true;
  return earlier.slots.some(
    ({ folder, slot }) =>
      folder === later.inode ||
      later.slots.some((own) => own.folder === folder && own.slot === slot),
  );
}

function fill(folder: Folder, slot: string, entry: Entry | undefined): void {
  if (entry) folder.entries.set(slot, entry);
  else folder.entries.delete(slot);
}
