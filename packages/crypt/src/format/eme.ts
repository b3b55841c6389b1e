import { createCipheriv, createDecipheriv } from 'node:crypto';

export const AES_BLOCK = 16;
/** A padded name has at most 256 bytes. */
export const MAX_EME_BYTES = 256;

type Aes = { update(blocks: Uint8Array): Buffer };

/**
 * The wide-block mode EME (Halevi and Rogaway, 2003) over AES-256, with the tweak of zeros that
 * gocryptfs uses for deterministic names. Input is a whole number of AES blocks.
 */
export class Eme {
  readonly #forward: Aes;
  readonly #backward: Aes;
  readonly #masks: Buffer;

  constructor(key: Uint8Array) {
    this.#forward = createCipheriv('aes-256-ecb', key, null).setAutoPadding(false);
    this.#backward = createDecipheriv('aes-256-ecb', key, null).setAutoPadding(false);
    const mask = this.#forward.update(Buffer.alloc(AES_BLOCK));
    this.#masks = Buffer.alloc(MAX_EME_BYTES);
    for (let at = 0; at < MAX_EME_BYTES; at += AES_BLOCK) this.#masks.set(double(mask), at);
  }

  encrypt(blocks: Uint8Array): Buffer {
    return this.#transform(this.#forward, blocks);
  }

  decrypt(blocks: Uint8Array): Buffer {
    return this.#transform(this.#backward, blocks);
  }

  #transform(aes: Aes, input: Uint8Array): Buffer {
    const middle = aes.update(xor(Buffer.from(input), this.#masks));
    // Every block is folded into the first, and what AES makes of that is spread over the others.
    const first = middle.subarray(0, AES_BLOCK);
    const others: Buffer[] = [];
    for (let at = AES_BLOCK; at < middle.length; at += AES_BLOCK) {
      others.push(middle.subarray(at, at + AES_BLOCK));
    }
    for (const block of others) xor(first, block);
    const mixed = aes.update(first);
    const mask = xor(Buffer.from(first), mixed);
    first.set(mixed);
    for (const block of others) xor(first, xor(block, double(mask)));
    return xor(aes.update(middle), this.#masks);
  }
}

function xor(target: Buffer, mask: Uint8Array): Buffer {
  for (let at = 0; at < target.length; at++) target[at] = target[at]! ^ mask[at]!;
  return target;
}

/** Multiplies by two in GF(2^128), in place, lowest byte first and with no branch on a secret. */
function double(block: Buffer): Buffer {
  const overflow = block[AES_BLOCK - 1]! >> 7;
  for (let at = AES_BLOCK - 1; at > 0; at--) block[at] = (block[at]! << 1) | (block[at - 1]! >> 7);
  block[0] = (block[0]! << 1) ^ (0x87 & -overflow);
  return block;
}
