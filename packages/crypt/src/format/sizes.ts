/** A version in two bytes, and the file's id. */
export const HEADER_BYTES = 18;
export const NONCE_BYTES = 16;
export const TAG_BYTES = 16;
export const BLOCK_BYTES = 4096;
export const BLOCK_OVERHEAD = NONCE_BYTES + TAG_BYTES;
export const STORED_BLOCK_BYTES = BLOCK_BYTES + BLOCK_OVERHEAD;

/** The length of some content as blocks, without the header. */
export function sealedSizeOf(clearBytes: number): number {
  return clearBytes + Math.ceil(clearBytes / BLOCK_BYTES) * BLOCK_OVERHEAD;
}

export function storedSizeOf(clearBytes: number): number {
  return clearBytes === 0 ? 0 : HEADER_BYTES + sealedSizeOf(clearBytes);
}

/** The most content that fits in this many stored bytes. */
export function capacityOf(storedBytes: number): number {
  const sealed = Math.max(0, storedBytes - HEADER_BYTES);
  const inLastBlock = Math.max(0, (sealed % STORED_BLOCK_BYTES) - BLOCK_OVERHEAD);
  return Math.floor(sealed / STORED_BLOCK_BYTES) * BLOCK_BYTES + inLastBlock;
}

/** The length of the content, or undefined if no content is stored in this many bytes. */
export function clearSizeOf(storedBytes: number): number | undefined {
  const clearBytes = capacityOf(storedBytes);
  return storedSizeOf(clearBytes) === storedBytes ? clearBytes : undefined;
}
