import { createHash } from 'node:crypto';

export const PASSWORD = 'correct horse ✓';

/** Content in which no two blocks are alike. */
export function noise(length: number, seed = 'a'): Buffer {
  if (length === 0) return Buffer.alloc(0);
  return Buffer.alloc(length, createHash('shake256', { outputLength: 4099 }).update(seed).digest());
}

/** Written by seeking past the zeros, so that gocryptfs stores a hole. */
export const SPARSE = 'sparse.bin';

/** The files of the fixture: each edge of a block, and of a name's length. */
export const SAMPLES: Record<string, Buffer> = {
  empty: noise(0),
  'one byte': noise(1),
  'blocks/one.bin': noise(4096),
  'blocks/over one.bin': noise(4097),
  [SPARSE]: Buffer.concat([Buffer.alloc(4096), Buffer.from('after a hole')]),
  'café/日本語/🙂.md': Buffer.from('# Notes\n'),
  'exactly 16 bytes': Buffer.from('sixteen'),
  ['s'.repeat(175)]: Buffer.from('the longest short name'),
  ['l'.repeat(176)]: Buffer.from('the shortest long name'),
  [`${'ф'.repeat(100)}/${'m'.repeat(255)}`]: Buffer.from('the longest name, in a long folder'),
};
