import { SMALL_FILE_BYTES } from '../../limits.js';
import { localPathsToRecord, type Removal, type Step, sideChangedBy } from '../../plan/model.js';
import { AbortScope } from '../../util/abort.js';
import { systemClock } from '../../util/clock.js';
import { forEachConcurrently } from '../../util/concurrency.js';
import { keepBaseText } from '../chores.js';
import { keysOf, type PlannedPass } from '../plan-pass.js';
import type { Run } from '../run.js';
import { settleConflicts } from './conflicts.js';
import { OldNames } from './old-names.js';
import { plannedBytes, type StepRunner } from './step-runner.js';

/** Each large file has parts or buffers of its own in flight, so a few already fill the link. */
const MOST_LARGE_FILES_AT_ONCE = 6;
/** How long the next kind of step waits for the last steps of the kind before: in real time, like a stall. */
const PATIENCE_MS = 2000;

/** Makes the local names that a plan relies on safe. A file that a power cut unnamed would look deleted. */
export function anchorNames({ folders }: Run, { plan, sides }: PlannedPass): void {
  for (const path of localPathsToRecord(plan, sides.local)) folders.touch(path);
}

/** Carries out a plan: first what frees a name, then small files, large files, deletes and conflicts. */
export async function applyPlan(run: Run, runner: StepRunner, pass: PlannedPass): Promise<void> {
  const { session, folders, progress, settings } = run;
  const { plan } = pass;
  const hasFailed = (step: Step): boolean =>
    runner.hasFailed(step.key) || runner.hasFailed(plan.needsTransfer.get(step) ?? step.key);
  const stages = plan.stages.map((steps) => steps.filter((step) => !hasFailed(step)));
  const [clearing = [], main = [], closing = []] = stages;
  const needed = new Set(keysOf([...stages.flat(), ...plan.conflicts]));
  for (const key of pass.scope) if (!needed.has(key)) session.claims.release(run, key);
  for (const [key, base] of settings.merge.length > 0 ? plan.agreed : []) {
    const file = base && pass.sides.local.files.get(key);
    if (file) await keepBaseText(run, key, file);
  }
  if (needed.size === 0) return;

  // Now, not with the step's record: the next run may take the intent alone for the base.
  await folders.flush();
  for (const step of stages.flat()) progress.expect(plannedBytes(step));
  if (stages.some((steps) => steps.length > 0)) {
    session.listener.onWork?.();
    progress.enter('transferring');
  }
  for (const [removal, { to }] of plan.renames) {
    if (removal.action === 'deleteLocal') folders.expectRename(removal.local.path, to);
  }

  const oldNames = new OldNames(runner, plan, closing);
  const counted = new Set<Step>(plan.passed);
  const runStep = async (step: Step): Promise<void> => {
    await runner.run(pass, step, {
      counts: counted.has(step),
      isRename: plan.renames.has(step as Removal),
    });
    oldNames.keepIfFailed(step.key);
  };
  await forEachConcurrently(clearing, settings.concurrency, runStep);
  const blockers = new Map(
    plan.stages[0]
      .filter(({ key }) => runner.hasFailed(key))
      .map((step) => [sideChangedBy(step), step.key]),
  );
  const free = main.filter((step) => {
    const blocker = plan.needsClearing.has(step) ? blockers.get(sideChangedBy(step)) : undefined;
    if (blocker === undefined) return true;
    runner.failBehind(pass, step, blocker);
    oldNames.keepIfFailed(step.key);
    return false;
  });

  const isLarge = (step: Step): boolean => plannedBytes(step) > SMALL_FILE_BYTES;
  const [small, large] = [free.filter((step) => !isLarge(step)), free.filter(isLarge)];
  const deletes = closing.filter((step) => !plan.needsTransfer.has(step));
  const relay = new Relay(run);
  await relay.start(
    small,
    settings.concurrency,
    runStep,
    large.length + deletes.length + plan.conflicts.length > 0,
  );
  const others = deletes.length + plan.conflicts.length > 0;
  await relay.start(
    large,
    Math.min(settings.concurrency, MOST_LARGE_FILES_AT_ONCE),
    runStep,
    others,
    true,
  );
  const transfers = relay.ended();
  await relay.start(deletes, settings.concurrency, runStep, plan.conflicts.length > 0);
  void relay.add(
    transfers.then(() => forEachConcurrently(oldNames.removals, settings.concurrency, runStep)),
  );
  void relay.add(settleConflicts(run, runner, pass));
  await relay.ended();
  run.signal.throwIfAborted();
  await folders.sweep();
}

/** Starts groups of steps one after another, but lets no slow step hold up the next group for long. */
class Relay {
  readonly #run: Run;
  readonly #groups: Promise<void>[] = [];

  constructor(run: Run) {
    this.#run = run;
  }

  /** A fault of the whole run aborts its signal, which the caller checks once all has ended. */
  add(group: Promise<void>): Promise<void> {
    const guarded = group.catch((error: unknown) => this.#run.stop(error));
    this.#groups.push(guarded);
    return guarded;
  }

  /** Resolves when the group has ended, or, if `isAwaited`, a while after its last (or with `isSlow`, first) step began. */
  async start(
    steps: Step[],
    limit: number,
    runStep: (step: Step) => Promise<void>,
    isAwaited: boolean,
    isSlow = false,
  ): Promise<void> {
    if (steps.length === 0) return;
    const patience = new AbortScope(this.#run.signal);
    await new Promise<void>((resolve) => {
      const group = forEachConcurrently(steps, limit, (step) => {
        if (isAwaited && step === steps.at(isSlow ? 0 : -1))
          systemClock.sleep(PATIENCE_MS, patience.signal).then(resolve, () => {});
        return runStep(step);
      });
      void this.add(group).then(resolve);
    });
    patience.abort(undefined);
    patience.close();
  }

  async ended(): Promise<void> {
    await Promise.all(this.#groups);
  }
}
