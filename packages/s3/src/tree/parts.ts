import { crc32 } from 'node:zlib';
import { SUM_BLOCK_BYTES } from '@cloud-sync/core/kit';

export const MiB = 1024 * 1024;
/** Up to here a file goes in one request, which also lets the server enforce its condition. */
export const SINGLE_REQUEST_BYTES = 16 * MiB;

const PART_BYTES = 8 * MiB;
const MAX_PARTS = 10_000;
/** As text these take half of the 2 KB that S3 allows for user metadata. */
const MAX_STRETCHES = 192;

/** The size of every part but the last: `preferred`, or more if that would give too many. */
export function partSizeFor(sizeBytes: number, preferred = PART_BYTES): number {
  return Math.max(preferred, Math.ceil(sizeBytes / MAX_PARTS / MiB) * MiB);
}

/** A checksum for each stretch of a file. They tell where to look for a change, and prove nothing. */
export interface Stretches {
  stretchBytes: number;
  sums: number[];
}

/** Folds the sums of consecutive blocks into one. */
export function sumOf(blockSums: readonly number[]): number {
  return crc32(pack(blockSums));
}

/** The text for an object's metadata: the blocks in a stretch, and then each stretch's sum. */
export function formatStretches(blockSums: readonly number[]): string {
  let blocks = 1;
  while (blocks * MAX_STRETCHES < blockSums.length) blocks *= 2;
  const sums = Array.from({ length: Math.ceil(blockSums.length / blocks) }, (_, index) =>
    sumOf(blockSums.slice(index * blocks, (index + 1) * blocks)),
  );
  return `${blocks} ${pack(sums).toString('base64url')}`;
}

/** Gives undefined unless `text` covers a file of just this length. */
export function parseStretches(text: string | undefined, sizeBytes: number): Stretches | undefined {
  const [, blocks, encoded = ''] = /^([1-9]\d{0,8}) ([\w-]+)$/.exec(text ?? '') ?? [];
  const stretchBytes = Number(blocks) * SUM_BLOCK_BYTES;
  const packed = Buffer.from(encoded, 'base64url');
  if (packed.length !== 4 * Math.ceil(sizeBytes / stretchBytes)) return undefined;
  const sums = Array.from({ length: packed.length / 4 }, (_, index) =>
    packed.readUInt32BE(4 * index),
  );
  return { stretchBytes, sums };
}

function pack(sums: readonly number[]): Buffer {
  const packed = Buffer.alloc(4 * sums.length);
  for (const [index, sum] of sums.entries()) packed.writeUInt32BE(sum, 4 * index);
  return packed;
}
