import { foldCase } from '../names/paths.js';
import { compareText } from '../util/text.js';
import { decide, type Policy } from './decide.js';
import { removalsToHold } from './guard.js';
import {
  type BaseFile,
  baseOf,
  type Download,
  isUnknown,
  type LocalFile,
  type Plan,
  type RemoteFile,
  type Removal,
  sideChangedBy,
  type SideName,
  type Sides,
  type Transfer,
} from './model.js';
import { findRefusals, spellerFor } from './placement.js';
import { findRenames } from './renames.js';
import { addStages } from './stages.js';

export interface PlanOptions extends Policy {
  allowMassDelete: boolean;
  heldBefore: ReadonlySet<string>;
  /** The deletes that earlier passes of this run let through. */
  passedBefore: readonly Removal[];
  remoteCanMove: boolean;
  ignores(key: string): boolean;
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
    held: [],
    passed: [],
    skipped: [],
  };
  const steps: Array<Transfer | Removal> = [];
  for (const key of keysInMotion(base, sides, options)) {
    if (isUnknown(sides.local, key) || isUnknown(sides.remote, key)) continue;
    const step = planPath(plan, key, base.get(key), sides, options);
    if (step) steps.push(step);
  }
  steps.sort((a, b) => compareText(a.key, b.key));
  plan.conflicts.sort((a, b) => compareText(a.key, b.key));
  keepCaseTwins(steps, sides);
  for (const name of ['local', 'remote'] as const) {
    const own = steps.filter((step) => sideChangedBy(step) === name);
    if (own.length > 0) planSide(plan, name, own, base, sides, options);
  }
  return plan;
}

/** The paths that may need a step or a new base. Nearly all are at rest, and cost one look. */
function keysInMotion(base: Base, { local, remote }: Sides, options: PlanOptions): string[] {
  const keys: string[] = [];
  let atRest = 0;
  local.files.forEach((file, key) => {
    if (isAtRest(key, base.get(key), file, remote.files.get(key))) atRest++;
    else keys.push(key);
  });
  if (remote.files.size > atRest) {
    for (const key of remote.files.keys()) if (!local.files.has(key)) keys.push(key);
  }
  if (base.size > atRest) {
    for (const key of base.keys()) {
      if (!local.files.has(key) && !remote.files.has(key) && !options.ignores(key)) keys.push(key);
    }
  }
  return keys;
}

/** Whether the sides agree, and the base says so in full. */
function isAtRest(
  key: string,
  base: BaseFile | undefined,
  local: LocalFile,
  remote: RemoteFile | undefined,
): boolean {
  return (
    base?.sha256 === local.sha256 &&
    remote?.sha256 === local.sha256 &&
    base.revision === remote.revision &&
    base.sizeBytes === local.sizeBytes &&
    (base.remotePath ?? key) === remote.path &&
    !base.origin
  );
}

function planPath(
  plan: Plan,
  key: string,
  base: BaseFile | undefined,
  sides: Sides,
  policy: Policy,
): Transfer | Removal | undefined {
  const local = sides.local.files.get(key);
  const remote = sides.remote.files.get(key);
  const decision = decide(base, local, remote, policy);
  const keepReplaced = decision === 'uploadAndKeep' || decision === 'downloadAndKeep';
  switch (decision) {
    case 'agree':
      plan.agreed.set(key, local && remote ? baseOf(key, local, remote) : null);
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

/**
 * An adapter that does not say whether it ignores case may have stored `a` over `A`. The "remote
 * edit" of such a twin would then replace its only copy, so that copy is kept.
 */
function keepCaseTwins(steps: Array<Transfer | Removal>, { local, remote }: Sides): void {
  if (remote.naming.caseInsensitive !== undefined) return;
  const replacing = steps.filter(
    (step): step is Download => step.action === 'download' && !!step.local,
  );
  if (replacing.length === 0) return;
  const spellings = new Map<string, number>();
  for (const key of local.files.keys()) {
    spellings.set(foldCase(key), (spellings.get(foldCase(key)) ?? 0) + 1);
  }
  for (const step of replacing) step.keepReplaced ||= spellings.get(foldCase(step.key)) !== 1;
}

function planSide(
  plan: Plan,
  name: SideName,
  steps: Array<Transfer | Removal>,
  base: Base,
  sides: Sides,
  options: PlanOptions,
): void {
  const side = sides[name];
  const spell = spellerFor(side);
  const creations: Transfer[] = [];
  const removals: Removal[] = [];
  for (const step of steps) {
    if (step.action === 'deleteLocal' || step.action === 'deleteRemote') removals.push(step);
    else if (step[name]) plan.stages[1].push(step);
    else creations.push(Object.assign(step, { to: spell(step.to) }));
  }

  const renames = findRenames(removals, creations);
  const deletes = options.allowMassDelete
    ? []
    : removals.filter((removal) => !renames.has(removal));
  // A mirror deletes untracked files too, so it is measured against every file.
  const tracked =
    deletes.length === 0 || options.deletes === 'mirror'
      ? side.files.size
      : [...side.files.keys()].filter((key) => base.has(key)).length;
  const done = new Set(
    options.passedBefore
      .filter((removal) => sideChangedBy(removal) === name && !side.files.has(removal.key))
      .map(({ key }) => key),
  );
  const held = new Set(removalsToHold(deletes, tracked, done.size, options.heldBefore));
  for (const removal of deletes) (held.has(removal) ? plan.held : plan.passed).push(removal);

  const free = removals.filter((removal) => !held.has(removal));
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
  addStages(plan, coming, going, renames, name === 'local' || options.remoteCanMove);
}
