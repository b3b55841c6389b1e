const PAGE_KEYS = 1000;

/** Control characters, which XML cannot echo, and the range where UTF-16 and UTF-8 order differ. */
const UNFIT_IN_BYTE_ORDER = /[^ -\ud7ff].*/s;
/**
 * Servers built on a file system list `Photos/` before `Photos 2024/`, against the order of their
 * bytes. Both orders agree about a bound that has no slash, and nothing that sorts before one.
 */
const UNFIT_IN_FOLDER_ORDER = /[^0-\ud7ff].*/s;

/** The keys above `after`, up to and including `last`. An absent end is open. */
export interface KeyRange {
  after?: string;
  last?: string;
}

/**
 * Cuts the key space into ranges that each fit a page, if the bucket still holds about `paths`.
 * One range more than needed leaves each some room for new keys. Any cut covers every key.
 */
export function cutIntoRanges(prefix: string, paths: string[], isByteOrder: boolean): KeyRange[] {
  if (paths.length <= PAGE_KEYS) return [{}];
  const sorted = paths.toSorted();
  const count = Math.ceil(sorted.length / PAGE_KEYS) + 1;
  const cuts = Array.from({ length: count - 1 }, (_, index) => {
    const path = sorted[Math.floor(((index + 1) * sorted.length) / count)] ?? '';
    return path.replace(isByteOrder ? UNFIT_IN_BYTE_ORDER : UNFIT_IN_FOLDER_ORDER, '');
  });
  const bounds = [...new Set(cuts)]
    .filter((cut) => cut > (sorted[0] ?? ''))
    .sort()
    .map((cut) => prefix + cut);
  return [...bounds, undefined].map((last, index) => ({ after: bounds[index - 1], last }));
}

/** Whether `key` comes after `previous` in the order of their UTF-8 bytes. */
export function follows(key: string, previous: string): boolean {
  return key > previous || Buffer.compare(Buffer.from(key), Buffer.from(previous)) > 0;
}
