/** Enough for 256 GiB of files, in about 2 MB. */
const MOST_SUMS = 256 * 1024;

/** By the content's SHA-256, so an entry is never out of date and any folder may use it. */
const known = new Map<string, readonly number[]>();
let count = 0;

/**
 * Keeps block sums that were taken from the very bytes that gave `sha256`. Checking a file against
 * them costs a quarter of hashing it again.
 */
export function rememberSums(sha256: string, sums: readonly number[]): void {
  if (known.has(sha256)) return;
  known.set(sha256, sums);
  count += sums.length;
  for (const [oldest, { length }] of known) {
    if (count <= MOST_SUMS) return;
    known.delete(oldest);
    count -= length;
  }
}

export function knownSumsOf(sha256: string): readonly number[] | undefined {
  return known.get(sha256);
}
