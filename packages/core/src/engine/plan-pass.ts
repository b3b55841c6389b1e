import { assertNotVanished } from '../local/store-files.js';
import { foldersAbove, keyOf } from '../names/paths.js';
import {
  isRemoval,
  isUnknown,
  type Plan,
  type SideName,
  type Sides,
  sideChangedBy,
  type Step,
} from '../plan/model.js';
import { type PlanOptions, planSync } from '../plan/planner.js';
import { judgeIntents } from '../plan/recovery.js';
import { countFiles, sidesFor } from '../session/sides.js';
import { learnHashes, proveAbsent, resolveDoubts } from './observe/ask-remote.js';
import { hashScope, narrowScope } from './observe/read-local.js';
import type { Pass, Run } from './run.js';

export interface PlannedPass extends Pass {
  sides: Sides;
  plan: Plan;
  /** How many files were tracked when the plan was made. */
  tracked: number;
  /** How long each side's postponed losses have yet to wait. */
  waitsMs: Record<SideName, number>;
}

/** Finds out what a plan over the pass's scope depends on, and makes that plan. */
export async function planPass(run: Run, pass: Pass): Promise<PlannedPass> {
  const { session, ledger } = run;
  const { intents } = ledger.record;
  // A look at a bare mount point finds every file deleted, which must not even become an intent.
  if (!run.request.isDry) assertNotVanished(run.store);
  // An earlier pass may have written the very file that it found absent.
  run.provenAbsent.clear();
  await narrowScope(run, pass);
  await hashScope(run, pass);
  await resolveDoubts(run, pass);
  const see = (): Sides => sidesFor(session, run, pass.scope, pass.blind);
  let sides = see();
  const isLacking = (key: string): boolean =>
    pass.scope.has(key) && !sides.remote.files.has(key) && !isHidden(sides, key);
  if (await proveAbsent(run, pass, [...intents.keys()].filter(isLacking))) sides = see();

  for (;;) {
    if (await learnHashes(run, pass, sides)) sides = see();
    recover(run, pass, sides);
    forgetLost(run, pass, sides);
    // Planning is the longest stretch that can't be cut, so it gets a turn of the event loop to itself.
    await run.clock.sleep(0, run.signal);
    const options = optionsFor(run, pass);
    const planned = planAndPostpone(run, sides, options);
    if (!(await proveAbsent(run, pass, absencesReliedOn(run, planned.plan))))
      return { ...pass, sides, tracked: ledger.record.files.size, ...planned };
    sides = see();
  }
}

function planAndPostpone(
  { ledger, request: { watch, looksAt } }: Run,
  sides: Sides,
  options: PlanOptions,
): Pick<PlannedPass, 'plan' | 'waitsMs'> {
  const plan = planSync(ledger.record.files, sides, options);
  const waitFor = (side: SideName, graceMs = 0): number => {
    const keys = plan.passed.filter((loss) => sideChangedBy(loss) === side).map(({ key }) => key);
    return watch?.bursts[side].waitMs(keys, graceMs) ?? 0;
  };
  const waitsMs = {
    remote: waitFor('remote', watch?.graceMs),
    // A whole run takes the remote as it is, as `sync` does: what it removes here is in the trash.
    local: looksAt === 'everything' ? 0 : waitFor('local'),
  };
  const waitMs = Math.max(waitsMs.local, waitsMs.remote);
  if (waitMs === 0) return { plan, waitsMs };
  const postponesLosses = (side: SideName): boolean => waitsMs[side] > 0;
  return { plan: planSync(ledger.record.files, sides, { ...options, postponesLosses }), waitsMs };
}

/** Puts into the session what a plan found without a step: what is agreed, held, skipped or left. */
export function notePlan(run: Run, { scope, sides, plan, tracked }: PlannedPass): void {
  const { session, ledger, remote } = run;
  const { held, conflicts, spared, doubted } = ledger.record.tables;
  const steps = new Set(keysOf(plan.stages.flat()));
  const open = new Set(keysOf([...plan.conflicts, ...plan.postponed]));
  const holds = new Map(plan.held.map(({ key, action }) => [key, action]));
  for (const entry of plan.skipped) session.skips.set(keyOf(entry.path), entry);
  for (const [key, base] of plan.agreed) remote.setBase(key, base);
  if (plan.delaysLosses) run.trackedAtDelay ??= tracked;
  // What a mirror leaves at its first sight of a remote, its next run has to plan again.
  const isProvisional = ledger.record.firstSight === 'merge' && run.settings.deletes === 'mirror';
  const inConflict = new Set(keysOf(plan.conflicts));

  for (const key of scope) {
    if (isHidden(sides, key)) continue;
    const [local, there] = [sides.local.files.get(key), sides.remote.files.get(key)];
    if (local?.sizeBytes) run.request.watch?.bursts.remote.noteReturn(key);
    // A file of unknown length that has yet to come down may still be an emptied one.
    const isBack =
      there?.sizeBytes === undefined ? !steps.has(key) && !open.has(key) : there.sizeBytes > 0;
    if (there && isBack) run.request.watch?.bursts.local.noteReturn(key);
    if (!inConflict.has(key)) conflicts.delete(key);
    if (local || !there) spared.delete(key);
    const hold = holds.get(key);
    if (hold) held.set(key, hold);
    else if (!local === !there && !steps.has(key)) held.delete(key);
    if (held.has(key) && !hold && !steps.has(key)) session.dormantHolds.add(key);
    else session.dormantHolds.delete(key);
    const isLeft = !hold && !steps.has(key) && !open.has(key) && !session.skips.has(key);
    // Another run's look may have found news of the path since this plan saw it.
    const hasNews = doubted.has(key) || session.local.fileAt(key) !== local;
    const isDue = hasNews || (isProvisional && !local !== !there);
    if (isLeft && !held.has(key) && !isDue) session.rest(key);
  }
}

/** The keys that steps touch, with the old names of moved files. */
export function keysOf(steps: ReadonlyArray<Step | { key: string }>): string[] {
  return steps.flatMap((step) => ('fromKey' in step ? [step.key, step.fromKey] : step.key));
}

function isHidden({ local, remote }: Sides, key: string): boolean {
  return isUnknown(local, key) || isUnknown(remote, key);
}

/** Brings the base up to date with what the two sides show of unconfirmed writes and of a first sight. */
function recover(run: Run, { scope }: Pass, sides: Sides): void {
  const { ledger, remote, folders, request } = run;
  const { files, intents, firstSight, tables } = ledger.record;
  for (const [key, base] of judgeIntents(
    [...intents].filter(([key]) => scope.has(key)),
    sides,
  )) {
    const path = sides.local.files.get(key)?.path ?? key;
    // A run that died right after a delete or a move has left the emptied folders behind.
    if (base === null && intents.get(key)?.side === 'local' && !request.isDry) folders.prune(path);
    // What a dead run renamed can be seen, yet not be safe from a power cut.
    folders.touch(path);
    if (base === undefined) ledger.dropIntent(key);
    // A copied folder's intent proves no more than the rest of the copy.
    else remote.setBase(key, base && firstSight === 'copy' ? { ...base, origin: 'copy' } : base);
  }
  for (const key of firstSight === 'copy' ? scope : []) {
    const base = files.get(key);
    // This very folder has synced the file since, so its absence is a delete.
    if (base && !base.origin) continue;
    if (sides.remote.files.has(key) && !sides.local.files.has(key)) tables.spared.set(key, true);
  }
}

/** Clearing away what the remote no longer shows is no order to delete it, should it return. */
function forgetLost({ ledger, remote }: Run, { scope }: Pass, sides: Sides): void {
  const lost = new Set(remote.skipped.flatMap((skip) => (skip.lost ? keyOf(skip.path) : [])));
  const { files, intents } = ledger.record;
  for (const key of lost.size > 0 ? scope : []) {
    if (sides.local.files.has(key) || sides.remote.files.has(key) || isUnknown(sides.local, key))
      continue;
    const isLost = [key, ...foldersAbove(key)].some((path) => lost.has(path));
    if (isLost && files.has(key) && !intents.has(key)) remote.setBase(key, null);
  }
}

/** Where the plan would act on a file's absence from the remote. A file that it moves stays, and needs no proof. */
function absencesReliedOn({ ledger }: Run, plan: Plan): string[] {
  const { held } = ledger.record.tables;
  const losses = [...plan.stages.flat(), ...plan.held.filter(({ key }) => !held.has(key))];
  return [
    ...losses
      .filter((step) => isRemoval(step) && step.action === 'deleteLocal')
      .map(({ key }) => key),
    ...[...plan.agreed].flatMap(([key, base]) => (base ? [] : key)),
  ];
}

function optionsFor(run: Run, { scope }: Pass): PlanOptions {
  const { session, settings, request, adapter } = run;
  const { firstSight, tables } = run.ledger.record;
  const { direction, allowMassDelete } = settings;
  const deletes =
    firstSight === 'merge' && settings.deletes === 'mirror' ? 'never' : settings.deletes;
  return {
    scope,
    direction,
    deletes,
    allowMassDelete:
      typeof allowMassDelete === 'boolean' ? allowMassDelete : new Set(allowMassDelete.map(keyOf)),
    heldBefore: tables.held,
    spared: tables.spared,
    restores: request.restores ? scope : new Set(),
    postponesLosses: () => false,
    isSuccessor: (side, key) => request.watch?.bursts[side].isSuccessor(key) ?? false,
    remoteCanMove: (key) => adapter.moveFile !== undefined && !run.refusedMoves.has(key),
    // A mirror deletes untracked files too, so it is measured against every file.
    countTracked: (side, enough) => {
      const count = countFiles(session, run, side, { all: deletes === 'mirror', enough });
      // The new files that the run has carried since must not thin those losses out.
      return Math.min(count, run.trackedAtDelay ?? count);
    },
    countLost: (side, kind) => {
      const inRun = run.lost[side][kind];
      return { inRun, inBurst: Math.max(inRun, request.watch?.bursts[side].count(kind) ?? 0) };
    },
  };
}
