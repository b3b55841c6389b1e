import { childOf, nameOf, parentOf } from './paths.js';

/** Why a file that has only its stub on the disk is skipped. */
export const EVICTED_REASON = 'iCloud has taken it off this disk. Download it in Finder';

/** The stub that iCloud leaves, up to macOS 13, where it evicts the file at `path`. */
export function stubOf(path: string): string {
  return childOf(parentOf(path), `.${nameOf(path)}.icloud`);
}

/** The file that a stub stands for, or undefined if `path` is no stub. */
export function evictedBy(path: string): string | undefined {
  const name = path.endsWith('.icloud') ? /^\.(.+)\.icloud$/s.exec(nameOf(path))?.[1] : undefined;
  return name && name !== '.' && name !== '..' ? childOf(parentOf(path), name) : undefined;
}
