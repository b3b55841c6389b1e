import { isUtf8 } from 'node:buffer';
import { MAX_MERGE_BYTES } from '../limits.js';
import { align, UNPLACED } from './align.js';

/**
 * Merges two edits of one text, line by line. Gives undefined if they overlap or touch, if it is
 * unclear where one belongs, or if a version is not UTF-8 text of at most `MAX_MERGE_BYTES`.
 *
 * Lines keep their bytes, endings and a BOM included. Swapping `local` and `remote` changes
 * nothing, so every device arrives at the same text.
 */
export function mergeText(
  base: Uint8Array,
  local: Uint8Array,
  remote: Uint8Array,
): Uint8Array | undefined {
  if (![base, local, remote].every(isMergeable)) return undefined;
  const table = new LineTable();
  const merged = mergeLines(table.split(base), table.split(local), table.split(remote));
  return merged && table.join(merged);
}

function isMergeable(content: Uint8Array): boolean {
  return content.length <= MAX_MERGE_BYTES && !content.includes(0) && isUtf8(content);
}

/** Cuts all three texts at the lines that both sides kept, and settles each gap by itself. */
function mergeLines(base: number[], local: number[], remote: number[]): number[] | undefined {
  const whole = settle(base, local, remote);
  if (whole) return whole;
  const inLocal = align(base, local);
  const inRemote = inLocal && align(base, remote);
  if (!inLocal || !inRemote) return undefined;

  const merged: number[] = [];
  let [baseStart, localStart, remoteStart] = [0, 0, 0];
  for (let index = 0; index <= base.length; index++) {
    const localEnd = inLocal[index] ?? local.length;
    const remoteEnd = inRemote[index] ?? remote.length;
    if (localEnd === UNPLACED || remoteEnd === UNPLACED) continue;
    const gap = settle(
      base.slice(baseStart, index),
      local.slice(localStart, localEnd),
      remote.slice(remoteStart, remoteEnd),
    );
    if (!gap) return undefined;
    for (const line of gap) merged.push(line);
    if (index < base.length) merged.push(base[index]!);
    [baseStart, localStart, remoteStart] = [index + 1, localEnd + 1, remoteEnd + 1];
  }
  return merged;
}

/** The one edit of a passage, or undefined if the sides made different ones. */
function settle(base: number[], local: number[], remote: number[]): number[] | undefined {
  if (same(local, base)) return remote;
  return same(remote, base) || same(remote, local) ? local : undefined;
}

function same(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((line, index) => line === b[index]);
}

/** Numbers lines, so that comparing two costs the same however long they are. */
class LineTable {
  readonly #numbers = new Map<string, number>();

  split(content: Uint8Array): number[] {
    // Latin-1 maps each byte to a character and back, so nothing is dropped or repaired.
    const text = Buffer.from(content).toString('latin1');
    return (text.match(/[^\n]*\n|[^\n]+/g) ?? []).map((line) => {
      if (!this.#numbers.has(line)) this.#numbers.set(line, this.#numbers.size);
      return this.#numbers.get(line)!;
    });
  }

  join(numbers: number[]): Uint8Array {
    const lines = [...this.#numbers.keys()];
    return new Uint8Array(Buffer.from(numbers.map((number) => lines[number]).join(''), 'latin1'));
  }
}
