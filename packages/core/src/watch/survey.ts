import { findRoot } from '../client/local-root.js';
import { DiskStore } from '../disk/disk-store.js';
import { stampOf } from '../local/stamp.js';
import { readIgnoreRules, walk } from '../local/walk.js';
import { TimeSlicer, systemClock } from '../util/clock.js';
import type { FolderEvents } from './folder-events.js';

export interface Survey {
  /** For each file that differs from how the last run left it: how long ago it was written. */
  changedAgesMs: number[];
  /** Whether a file that the last run left is gone. */
  hasRemovals: boolean;
}

/**
 * Compares the folder with the stamps that the last run left, which include the run's own writes,
 * and puts each folder under watch on the way. It reads no file and makes no request.
 */
export async function surveyFolder(
  localPath: string,
  patterns: readonly string[],
  stamps: ReadonlyMap<string, { stamp: string }>,
  events: FolderEvents,
  signal: AbortSignal,
): Promise<Survey> {
  const root = (await findRoot(localPath)).path;
  const store = new DiskStore(root, false);
  const changedAgesMs: number[] = [];
  const folders: string[] = [];
  let remaining = 0;
  await walk(
    store,
    await readIgnoreRules(store, patterns),
    {
      folder: (folder) => {
        const entry = store.stat(folder);
        folders.push(folder);
        events.cover(root, folder, `${entry?.ino}:${entry?.birthtimeMs}`);
      },
      file: (path, entry) => {
        const before = stamps.get(path);
        if (before) remaining++;
        if (before?.stamp !== stampOf(entry))
          changedAgesMs.push(Math.abs(Date.now() - entry.mtimeMs));
      },
    },
    new TimeSlicer(systemClock, signal),
  );
  events.keepOnly(root, folders);
  return { changedAgesMs, hasRemovals: remaining < stamps.size };
}
