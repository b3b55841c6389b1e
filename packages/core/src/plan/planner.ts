import { compareText } from '../util/text.js';
import { type Decision, decide, type Policy } from './decide.js';
import {
  emptiesFile,
  type GuardOptions,
  type LossKind,
  lossesToHold,
  seemingLoss,
} from './guard.js';
import {
  type BaseFile,
  baseOf,
  describes,
  isRemoval,
  isUnknown,
  type Loss,
  type Plan,
  type Removal,
  sideChangedBy,
  type SideName,
  type Sides,
  type Transfer,
} from './model.js';
import { findRefusals, spellerFor } from './placement.js';
import { findRenames } from './renames.js';
import { addStages } from './stages.js';

export interface PlanOptions extends Policy, GuardOptions {
  /** The paths to decide. `sides` must also hold whatever could clash with their names. */
  scope: Iterable<string>;
  /** Remote files that a copied or restored folder lacked at first sight. */
  spared: { has(key: string): boolean };
  /** Held paths whose loss is to be undone from the side that still has the content. */
  restores: ReadonlySet<string>;
  /** Whether a side's losses wait, because more may be on their way. */
  postponesLosses: (side: SideName) => boolean;
  remoteCanMove(key: string): boolean;
}

type Base = ReadonlyMap<string, BaseFile>;

/** Decides everything that a pass does. It reads its arguments and nothing else. */
export function planSync(base: Base, sides: Sides, options: PlanOptions): Plan {
  const plan: Plan = {
    agreed: new Map(),
    stages: [[], [], []],
    needsClearing: new Set(),
    needsTransfer: new Map(),
    conflicts: [],
    renames: new Map(),
    held: [],
    passed: [],
    postponed: [],
    delaysLosses: false,
    skipped: [],
  };
  const steps: Array<Transfer | Removal> = [];
  const undecided: string[] = [];
  for (const key of options.scope) {
    if (isUnknown(sides.local, key) || isUnknown(sides.remote, key)) {
      undecided.push(key);
      continue;
    }
    const step = planPath(plan, key, base.get(key), sides, options);
    if (step) steps.push(step);
  }
  steps.sort((a, b) => compareText(a.key, b.key));
  plan.conflicts.sort((a, b) => compareText(a.key, b.key));
  for (const name of ['local', 'remote'] as const) {
    const own = steps.filter((step) => sideChangedBy(step) === name);
    const seeming = undecided.flatMap((key) => seemingLoss(name, key, base.get(key), sides) ?? []);
    plan.delaysLosses ||= seeming.length > 0;
    if (own.length > 0) planSide(plan, name, own, seeming, sides, options);
  }
  return plan;
}

function decisionFor(
  key: string,
  base: BaseFile | undefined,
  sides: Sides,
  options: PlanOptions,
): Decision {
  const local = sides.local.files.get(key);
  const remote = sides.remote.files.get(key);
  const decision = decide(base, local, remote, options);
  if (options.restores.has(key)) {
    if (decision === 'deleteLocal' || (local && remote?.sizeBytes === 0 && decision !== 'agree'))
      return 'upload';
    if (decision === 'deleteRemote' || (remote && local?.sizeBytes === 0 && decision !== 'agree'))
      return 'download';
  }
  const isSpared = decision === 'spare' || (decision === 'deleteRemote' && options.spared.has(key));
  if (!isSpared) return decision;
  // Only an approval that names the path shows that someone has looked at it.
  const { allowMassDelete } = options;
  if (typeof allowMassDelete === 'boolean' || !allowMassDelete.has(key)) return 'spare';
  return local ? 'deleteLocal' : 'deleteRemote';
}

function planPath(
  plan: Plan,
  key: string,
  base: BaseFile | undefined,
  sides: Sides,
  options: PlanOptions,
): Transfer | Removal | undefined {
  const local = sides.local.files.get(key);
  const remote = sides.remote.files.get(key);
  const decision = decisionFor(key, base, sides, options);
  const keepReplaced = decision === 'uploadAndKeep' || decision === 'downloadAndKeep';
  switch (decision) {
    case 'agree':
      if (!local || !remote) {
        if (base) plan.agreed.set(key, null);
      } else if (
        !describes(key, base, remote) ||
        base?.origin ||
        base?.sizeBytes !== local.sizeBytes
      ) {
        plan.agreed.set(key, baseOf(key, local, remote));
      }
      return undefined;
    case 'spare':
      plan.skipped.push({
        path: key,
        reason: `the ${local ? 'remote' : 'local'} folder may lack it because it was copied, restored or ignored. Sync both ways to get it back, or list it in allowMassDelete`,
      });
      return undefined;
    case 'conflict':
      if (local && remote) plan.conflicts.push({ key, local, remote });
      return undefined;
    case 'upload':
    case 'uploadAndKeep':
      return (
        local && { action: 'upload', key, local, remote, to: (remote ?? local).path, keepReplaced }
      );
    case 'download':
    case 'downloadAndKeep':
      return (
        remote && {
          action: 'download',
          key,
          local,
          remote,
          to: (local ?? remote).path,
          keepReplaced,
        }
      );
    case 'deleteLocal':
    case 'deleteRemote': {
      // A side that can't hold a name lacks it for that reason, not because someone deleted it.
      const lacking = local ? 'remote' : 'local';
      const problem = sides[lacking].naming.problemWith?.(key);
      if (problem) {
        plan.skipped.push({
          path: key,
          reason: `the ${lacking} folder can't hold this name: ${problem}`,
        });
        return undefined;
      }
      return local
        ? { action: 'deleteLocal', key, local }
        : remote && { action: 'deleteRemote', key, remote };
    }
    case 'leave':
      return undefined;
  }
}

function planSide(
  plan: Plan,
  name: SideName,
  steps: Array<Transfer | Removal>,
  seeming: LossKind[],
  sides: Sides,
  options: PlanOptions,
): void {
  const side = sides[name];
  const spell = spellerFor(side);
  const creations: Transfer[] = [];
  const removals: Removal[] = [];
  const replacements: Transfer[] = [];
  for (const step of steps) {
    if (isRemoval(step)) removals.push(step);
    else if (step[name]) replacements.push(step);
    else creations.push(Object.assign(step, { to: spell(step.to) }));
  }

  const renames = findRenames(removals, creations);
  for (const [removal, creation] of renames) plan.renames.set(removal, creation);
  const waiting = new Set([
    ...guard(
      plan,
      name,
      'deleted',
      removals.filter((removal) => !renames.has(removal)),
      seeming,
      options,
    ),
    ...guard(plan, name, 'emptied', replacements.filter(emptiesFile), seeming, options),
  ]);
  for (const step of replacements) if (!waiting.has(step)) plan.stages[1].push(step);

  const free = removals.filter((removal) => !waiting.has(removal));
  const refusals = findRefusals(name, side, creations, free, renames);
  for (const [{ key }, reason] of refusals) plan.skipped.push({ path: key, reason });
  const going = free.filter((removal) => {
    const renamed = renames.get(removal);
    if (!renamed || !refusals.has(renamed)) return true;
    plan.skipped.push({
      path: removal.key,
      reason: `its new name "${renamed.key}" can't be used here`,
    });
    return false;
  });
  const coming = creations.filter((creation) => !refusals.has(creation));
  addStages(plan, coming, going, renames, (key) => name === 'local' || options.remoteCanMove(key));
}

/** Sorts one kind of loss into the plan's lists, and gives those that must not happen now. */
function guard(
  plan: Plan,
  side: SideName,
  kind: 'deleted' | 'emptied',
  losses: Loss[],
  seeming: LossKind[],
  options: PlanOptions,
): Loss[] {
  const undecided = seeming.filter((each) => each === kind).length;
  const { held, passed } = lossesToHold(side, kind, losses, undecided, options);
  const postpones = options.postponesLosses(side);
  plan.held = plan.held.concat(held);
  if (postpones) plan.postponed = plan.postponed.concat(passed);
  else plan.passed = plan.passed.concat(passed);
  return postpones ? held.concat(passed) : held;
}
