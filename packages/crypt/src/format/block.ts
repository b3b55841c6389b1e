import { createCipheriv, createDecipheriv, type KeyObject } from 'node:crypto';
import { NONCE_BYTES, TAG_BYTES } from './sizes.js';

/** What a block is authenticated with: its number, and the id of its file. */
export class BlockLabel {
  readonly #bytes: Buffer;

  constructor(fileId: Uint8Array) {
    this.#bytes = Buffer.concat([Buffer.alloc(8), fileId]);
  }

  /** The bytes hold until the next call. */
  of(block: number): Buffer {
    this.#bytes.writeUIntBE(block, 2, 6);
    return this.#bytes;
  }
}

/** Writes nonce, ciphertext and tag into `target` from `at`, and gives where they end. */
export function sealBlock(
  key: KeyObject,
  nonce: Uint8Array,
  label: Uint8Array,
  clear: Uint8Array,
  target: Uint8Array,
  at: number,
): number {
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(label);
  const tagAt = at + NONCE_BYTES + clear.length;
  target.set(nonce, at);
  target.set(cipher.update(clear), at + NONCE_BYTES);
  cipher.final();
  target.set(cipher.getAuthTag(), tagAt);
  return tagAt + TAG_BYTES;
}

/** Gives a block's content, or undefined if it does not authenticate. */
export function openBlock(
  key: KeyObject,
  label: Uint8Array,
  block: Uint8Array,
): Buffer | undefined {
  if (block.length <= NONCE_BYTES + TAG_BYTES) return undefined;
  const decipher = createDecipheriv('aes-256-gcm', key, block.subarray(0, NONCE_BYTES));
  decipher.setAAD(label).setAuthTag(block.subarray(-TAG_BYTES));
  const clear = decipher.update(block.subarray(NONCE_BYTES, -TAG_BYTES));
  try {
    decipher.final();
    return clear;
  } catch {
    return undefined;
  }
}
