import { createHmac } from 'node:crypto';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { BlockLabel, sealBlock } from './block.js';
import { fileIdOf } from './header.js';
import type { Keys } from './keys.js';
import { BLOCK_BYTES, NONCE_BYTES } from './sizes.js';

/** Blocks whose nonces are derived together, since an HMAC for each would cost twice as much. */
export const SEGMENT_BYTES = 16 * BLOCK_BYTES;
/** About 4 ms of work. */
export const BYTES_PER_TURN = 16 * SEGMENT_BYTES;

/**
 * Encrypts one file. The same content always gives the same bytes, so they can be hashed in one
 * pass, sent in a second and resumed in a third.
 *
 * A nonce is synthetic, as in SIV: an HMAC of the file's id, the place and the content there. So
 * whatever happens to the file between two passes, a changed block gets another nonce.
 */
export class Sealer {
  readonly #keys: Keys;
  readonly #header: Buffer;
  readonly #label: BlockLabel;

  constructor(keys: Keys, header: Buffer) {
    this.#keys = keys;
    this.#header = header;
    this.#label = new BlockLabel(fileIdOf(header));
  }

  /**
   * Writes the stored form of the content at `offset`, a multiple of `SEGMENT_BYTES`, into `target`
   * from `at`. Gives where it ends.
   */
  async seal(clear: Uint8Array, offset: number, target: Buffer, at: number): Promise<number> {
    let end = offset === 0 && clear.length > 0 ? at + this.#header.copy(target, at) : at;
    for (let start = 0; start < clear.length; start += SEGMENT_BYTES) {
      if (start > 0 && start % BYTES_PER_TURN === 0) await yieldTurn();
      const segment = clear.subarray(start, start + SEGMENT_BYTES);
      end = this.#sealSegment(segment, (offset + start) / BLOCK_BYTES, target, end);
    }
    return end;
  }

  /** Must not yield: the bytes that choose the nonces have to be those that are encrypted. */
  #sealSegment(segment: Uint8Array, firstBlock: number, target: Buffer, at: number): number {
    const nonce = createHmac('sha256', this.#keys.nonces)
      .update(this.#label.of(firstBlock))
      .update(segment)
      .digest()
      .subarray(0, NONCE_BYTES);
    let end = at;
    for (let index = 0; index * BLOCK_BYTES < segment.length; index++) {
      nonce[NONCE_BYTES - 1] = index;
      const clear = segment.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
      const label = this.#label.of(firstBlock + index);
      end = sealBlock(this.#keys.content, nonce, label, clear, target, end);
    }
    return end;
  }
}
