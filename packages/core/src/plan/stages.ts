import { foldCase } from '../names/paths.js';
import type { Plan, Removal, Step, Transfer } from './model.js';
import { NameIndex } from './name-index.js';

/**
 * Adds one side's removals and new files to the plan's stages, and fuses renames into moves.
 * Removals come last, unless they free a name that a new file needs.
 */
export function addStages(
  plan: Plan,
  creations: Transfer[],
  removals: Removal[],
  renames: ReadonlyMap<Removal, Transfer>,
  canMove: (key: string) => boolean,
): void {
  const [clearing, main, closing] = plan.stages;
  // Case is always folded here: if an adapter ignores case without saying so, writing `a` and
  // then deleting `A` would delete both.
  const leaving = indexOf(removals);
  const arriving = indexOf(removals.length > 0 ? creations : []);
  const moved = new Set<Transfer>();

  for (const removal of removals) {
    const creation = renames.get(removal);
    const isInTheWay = arriving.obstacleTo(removal.key) !== undefined;
    const move = creation && canMove(removal.key) ? moveOf(removal, creation) : undefined;
    if (creation && move && !leaving.obstacleTo(creation.key)) {
      (isInTheWay ? clearing : main).push(move);
      moved.add(creation);
    } else if (creation && move && foldCase(removal.key) === foldCase(creation.key)) {
      // It may respell a folder, so whatever else leaves that folder has to go first.
      main.push(move);
      plan.needsClearing.add(move);
      moved.add(creation);
    } else if (isInTheWay) {
      clearing.push(removal);
    } else {
      closing.push(removal);
      if (creation) plan.needsTransfer.set(removal, creation.key);
    }
  }
  for (const creation of creations) {
    if (moved.has(creation)) continue;
    main.push(creation);
    if (removals.length > 0 && leaving.obstacleTo(creation.key)) plan.needsClearing.add(creation);
  }
}

function indexOf(steps: Step[]): NameIndex {
  const index = new NameIndex(true);
  for (const { key } of steps) index.add(key);
  return index;
}

function moveOf(removal: Removal, creation: Transfer): Step | undefined {
  const route = { key: creation.key, fromKey: removal.key, to: creation.to };
  if (removal.action === 'deleteLocal' && creation.action === 'download') {
    return { action: 'moveLocal', ...route, local: removal.local, remote: creation.remote };
  }
  if (removal.action === 'deleteRemote' && creation.action === 'upload') {
    return { action: 'moveRemote', ...route, local: creation.local, remote: removal.remote };
  }
  return undefined;
}
