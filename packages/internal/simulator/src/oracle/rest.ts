import type { SyncResult } from '@cloud-sync/core';
import type { Disk } from '../world/disk.js';
import type { Remote } from '../world/remote.js';
import { changedKeys, fold, isForbiddenOnWindows, type Tree, TWIN_MARK } from '../world/tree.js';
import type { Verdict } from './verdict.js';

/** A run after edits and faults have stopped. */
export interface QuietRun {
  disk: Disk;
  remote: Remote;
  result: SyncResult;
  /** The paths of the deletes that `status` says are held. */
  held: string[];
  transfers: number;
  /** Whether the device also syncs with a remote that takes no part in the closing rounds. */
  hasOtherRemote: boolean;
}

const LITTER = /^\.cloud-sync\/(tmp\/|journal)|\.cloud-sync-tmp-/;
const UNFINISHED_TRANSFER = /^\.cloud-sync\/remotes\/\w+\/(uploads|downloads)\//;

/** Whether a run moved and read nothing, and met no fault. */
export function isIdle({ remote, result, transfers }: QuietRun): boolean {
  // With neither a hash nor a revision, only a download shows that a remote file is unchanged.
  const mustDownload = !remote.has('sha256') && !remote.has('revision');
  return (
    (transfers === 0 || mustDownload) &&
    result.changes.length === 0 &&
    result.errors.every(({ code }) => code === 'MASS_DELETE')
  );
}

/** The sides agree but for what is reported with cause, nothing moved, and nothing lies about. */
export function checkAtRest(run: QuietRun, verdict: Verdict): void {
  const { disk, remote, result, held } = run;
  const trees = [disk.tree(), remote.tree()] as const;
  const skipped = result.skipped.map(({ path }) => path.normalize());
  const clashing = skipped.filter((key) => hasClash(key, trees, disk, remote));
  // A file keeps its old name while its new one is refused.
  const isOldName = (key: string): boolean =>
    clashing.some(
      (other) =>
        trees[0].get(key) === trees[1].get(other) || trees[1].get(key) === trees[0].get(other),
    );

  const differing = changedKeys(...trees);
  for (const key of differing) {
    const isOnBothSides = trees.every((tree) => tree.has(key));
    if (isOnBothSides && result.unresolvedConflicts.some(({ path }) => path === key))
      verdict.count('left: reported conflict');
    else if (clashing.includes(key) || (skipped.includes(key) && isOldName(key)))
      verdict.count('left: name clash');
    else if (!isOnBothSides && held.includes(key)) verdict.count('left: held delete');
    else verdict.fail('no convergence', `"${key}" differs, with no good reason given`);
  }
  if (!isIdle(run))
    verdict.fail(
      'no convergence',
      `a further run had work: ${JSON.stringify([...result.changes, ...result.errors])}`,
    );
  // A path that still differs may keep its unfinished transfer, to resume once it is free to go.
  let resumable = run.hasOtherRemote ? Number.POSITIVE_INFINITY : differing.length;
  for (const [path] of disk.walk('', true)) {
    if (LITTER.test(path) || (UNFINISHED_TRANSFER.test(path) && resumable-- <= 0))
      verdict.fail('litter', `"${path.replace(/[0-9a-f-]{24,}/g, '*')}" was left behind`);
  }
}

function hasClash(key: string, trees: readonly Tree[], disk: Disk, remote: Remote): boolean {
  if (disk.setup.disk === 'windows' && isForbiddenOnWindows(key)) return true;
  if (trees.some((tree) => tree.get(key)?.includes(TWIN_MARK))) return true;
  const foldsCase = disk.foldsCase || remote.foldsCase;
  const names = key.split('/');
  return trees.some((tree) =>
    [...tree.keys()].some((other) => {
      if (other === key) return false;
      const otherNames = other.split('/');
      const fork = names.findIndex((name, depth) => name !== otherNames[depth]);
      // One of them is a file where the other needs a folder.
      if (fork === -1 || fork === otherNames.length) return true;
      return foldsCase && fold(names[fork] ?? '') === fold(otherNames[fork] ?? '');
    }),
  );
}
