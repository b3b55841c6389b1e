import { createHash, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SPILL_FROM_BYTES = 1024 * 1024;

/** Some stored bytes, in memory or on disk. */
export interface Piece {
  size: number;
  read(): Buffer;
}

export function pieceOf(bytes: Uint8Array, spillFolder?: string): Piece {
  const size = bytes.length;
  if (!spillFolder || size < SPILL_FROM_BYTES) return inMemory(Buffer.from(bytes));
  const file = join(spillFolder, randomUUID());
  writeFileSync(file, bytes);
  return { size, read: () => readFileSync(file) };
}

function inMemory(copy: Buffer): Piece {
  return { size: copy.length, read: () => copy };
}

export function sha1Of(bytes: Uint8Array): Buffer {
  return createHash('sha1').update(bytes).digest();
}

/** The bytes from `start` up to, but without, `end`. */
export function* rangeOf(pieces: readonly Piece[], start: number, end: number): Iterable<Buffer> {
  let offset = 0;
  for (const piece of pieces) {
    if (offset < end && offset + piece.size > start) {
      yield piece.read().subarray(Math.max(0, start - offset), end - offset);
    }
    offset += piece.size;
  }
}
