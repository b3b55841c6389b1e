import { crc32 } from 'node:zlib';

/** How much content one block sum covers. */
export const SUM_BLOCK_BYTES = 1024 * 1024;

/** Works out the CRC-32 of each MiB of some content, from chunks of any size. */
export class BlockSummer {
  /** One for each block so far, of which the last may be short. */
  readonly sums: number[] = [];
  #room = 0;

  /** Takes the next chunk. */
  update(chunk: Uint8Array): void {
    for (let start = 0; start < chunk.length; ) {
      const sum = this.#room > 0 ? this.sums.pop() : 0;
      this.#room ||= SUM_BLOCK_BYTES;
      const piece = chunk.subarray(start, start + this.#room);
      this.sums.push(crc32(piece, sum));
      this.#room -= piece.length;
      start += piece.length;
    }
  }
}
