import type { Removal } from './model.js';

const FREE_DELETES = 10;

/**
 * The removals of one side that need approval. What was held once stays held, or files added in
 * the meantime would thin a wipe out until it passed.
 */
export function removalsToHold(
  removals: Removal[],
  trackedNow: number,
  deletedInThisRun: number,
  heldBefore: ReadonlySet<string>,
): Removal[] {
  const count = removals.length + deletedInThisRun;
  const trackedFiles = trackedNow + deletedInThisRun;
  const isMassDelete =
    (count > FREE_DELETES && count > trackedFiles / 2) || (count >= 2 && count >= trackedFiles);
  return isMassDelete ? removals : removals.filter(({ key }) => heldBefore.has(key));
}
