import type { SyncRecord } from '../state/records.js';
import { type BaseFile, isUnknown, type Sides } from './model.js';

/**
 * Judges the writes that were begun and never confirmed. Where a side shows the intended result,
 * both sides have had that content, so it is the base, whatever either did next. Gives undefined
 * for an intent that left no trace, and leaves out one whose side can't be seen.
 */
export function judgeIntents(
  intents: SyncRecord['intents'],
  sides: Sides,
  ignores: (key: string) => boolean,
): Map<string, BaseFile | null | undefined> {
  const verdicts = new Map<string, BaseFile | null | undefined>();
  for (const [key, { side, sha256 }] of intents) {
    if (isUnknown(sides.local, key) || isUnknown(sides.remote, key) || ignores(key)) continue;
    const file = sides[side].files.get(key);
    if (sha256 === null) verdicts.set(key, file ? undefined : null);
    else if (file?.sha256 !== sha256) verdicts.set(key, undefined);
    else {
      const revision = 'revision' in file ? file.revision : undefined;
      verdicts.set(key, {
        sha256,
        modifiedMs: file.modifiedMs,
        sizeBytes: file.sizeBytes,
        revision,
      });
    }
  }
  return verdicts;
}

/** The held deletes that are over, because the file is back or is gone from both sides. */
export function lapsedHolds(
  held: ReadonlySet<string>,
  sides: Sides,
  ignores: (key: string) => boolean,
): string[] {
  return [...held].filter(
    (key) =>
      sides.local.files.has(key) === sides.remote.files.has(key) &&
      !(isUnknown(sides.local, key) || isUnknown(sides.remote, key) || ignores(key)),
  );
}
