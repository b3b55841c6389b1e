import { markedPath } from '../names/paths.js';

/**
 * Names the copy that `keepBoth` makes: `notes (conflict 1a2b3c4d).md`. It depends on the path and
 * the content alone, so every device, and every repeat of a dead run, arrives at the same name.
 */
export function conflictCopyPath(path: string, sha256: string, attempt = 1): string {
  return markedPath(path, `conflict ${sha256.slice(0, 8)}${attempt > 1 ? `-${attempt}` : ''}`);
}
