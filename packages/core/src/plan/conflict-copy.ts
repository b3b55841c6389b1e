import { childOf, nameOf, parentOf } from '../names/paths.js';

const MAX_NAME_BYTES = 255;

/**
 * Names the copy that `keepBoth` makes: `notes (conflict 1a2b3c4d).md`. It depends on the path and
 * the content alone, so every device, and every repeat of a dead run, arrives at the same name.
 */
export function conflictCopyPath(path: string, sha256: string, attempt = 1): string {
  const name = nameOf(path);
  const extension = /(?<=.)\.[^.]{1,16}$/su.exec(name)?.[0] ?? '';
  const tail = ` (conflict ${sha256.slice(0, 8)}${attempt > 1 ? `-${attempt}` : ''})${extension}`;
  const stem = Array.from(name.slice(0, name.length - extension.length).normalize('NFC'));
  // Measured decomposed, which is the longest that any disk stores it.
  while (Buffer.byteLength((stem.join('') + tail).normalize('NFD')) > MAX_NAME_BYTES) stem.pop();
  return childOf(parentOf(path), stem.join('') + tail);
}
