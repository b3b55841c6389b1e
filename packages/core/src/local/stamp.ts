/** The parts of a file's status that change with its content. Node's `Stats` fits. */
export interface Stamped {
  /** The length in bytes. */
  size: number;
  /** When the content was last written, which a program can set. */
  mtimeMs: number;
  /** When anything about the file last changed, which only the system sets. */
  ctimeMs: number;
  /** The file's number on its disk. */
  ino: number;
}

/** Linux and Windows stamp files from a clock that moves in steps of up to 16 ms. */
const FINE_TICK_MS = 20;
/** FAT counts in steps of two seconds; HFS+ and ext3 in steps of one. */
export const COARSE_TICK_MS = 2000;

/** Text that changes whenever a file does, provided that it was taken outside the file's tick. */
export function stampOf(stat: Stamped): string {
  return [stat.size, stat.mtimeMs, stat.ctimeMs, stat.ino].join(':');
}

/** The length and the time that went into a stamp. */
export function readStamp(stamp: string): Pick<Stamped, 'size' | 'mtimeMs'> {
  const mtimeMs = Number.parseFloat(stamp.slice(stamp.indexOf(':') + 1));
  return { size: Number.parseInt(stamp, 10), mtimeMs };
}

/**
 * How long from `now` another write could still leave the file's stamp as it is; 0 once the stamp
 * can be trusted. With `justPlaced`, the change time is the caller's own rename and is left out:
 * a later write would move the modification time.
 */
export function msUntilStampIsSafe(stat: Stamped, now: number, justPlaced = false): number {
  const tick = stat.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  // A modification time far in the future was set by hand, and the next write will replace it.
  const written = stat.mtimeMs < now + tick ? stat.mtimeMs : 0;
  return Math.max(0, Math.max(written, justPlaced ? 0 : stat.ctimeMs) + tick - now);
}

/**
 * Whether the stamp would show an edit that kept the file's size and date. FAT and exFAT have no
 * change time: systems give zero or another of the file's times in its place, in steps of 10 ms.
 */
export function hasChangeTime(stat: Stamped & { birthtimeMs: number }): boolean {
  const { ctimeMs, mtimeMs, birthtimeMs } = stat;
  return ctimeMs > 0 && ctimeMs % 10 !== 0 && ctimeMs !== mtimeMs && ctimeMs !== birthtimeMs;
}
