import { callsForNewPlan, faultOf, stopsRun } from '../errors/reactions.js';
import { SyncError } from '../errors/sync-error.js';
import { toLocalError } from '../errors/translate.js';
import { SMALL_FILE_BYTES } from '../limits.js';
import { type Conflict, type Plan, type Step, sideChangedBy } from '../plan/model.js';
import { StateFailure } from '../state/ledger.js';
import type { ConflictResolution, SyncChange } from '../types.js';
import { TimeSlicer } from '../util/clock.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { debug } from '../util/debug.js';
import { ConflictJudge, describeConflict, transferFor } from './conflicts.js';
import { Performer, type Receipt } from './performer.js';
import type { Progress } from './progress.js';
import { changeOf, type Outcome } from './report.js';
import type { RunContext } from './run-context.js';

/** Each large file has parts or buffers of its own in flight, so a few already fill the link. */
const MOST_LARGE_FILES_AT_ONCE = 6;

/** Applies the plans of one run, and keeps count of what came of them. */
export class Applier {
  readonly outcome: Outcome = {
    changes: [],
    failures: new Map(),
    conflicts: new Set(),
    unresolved: [],
  };
  readonly performer: Performer;
  readonly #run: RunContext;
  readonly #progress: Progress;
  readonly #stop: (error: unknown) => void;
  readonly #judge: ConflictJudge;
  readonly #slicer: TimeSlicer;
  /** Steps that found their file changed. It may be by their own write, whose reply was lost. */
  #outdated = new Map<string, { step?: Step; change?: SyncChange; sizeBytes?: number }>();
  #leftWork = false;

  /** `stop` aborts the run's signal, so that a fault of the whole run ends every transfer. */
  constructor(run: RunContext, progress: Progress, stop: (error: unknown) => void) {
    this.#run = run;
    this.#progress = progress;
    this.#stop = stop;
    this.#judge = new ConflictJudge(run.settings.onConflict);
    this.#slicer = new TimeSlicer(run.clock, run.signal);
    this.performer = new Performer(run);
  }

  /** Gives true if another plan would find more to do. */
  async apply(plan: Plan): Promise<boolean> {
    this.#reviewOutdated(plan);
    this.#leftWork = false;
    this.outcome.unresolved = [];
    const { failures } = this.outcome;
    const hasFailed = (step: Step): boolean => failures.has(step.key);
    const isBlocked = (step: Step): boolean =>
      failures.has(plan.needsTransfer.get(step) ?? step.key);

    const fresh = plan.stages.map((steps) => steps.filter((step) => !hasFailed(step)));
    for (const step of fresh.flat()) this.#progress.expect(plannedBytes(step));
    if (fresh.some((steps) => steps.length > 0)) this.#progress.enter('transferring');
    const [clearing = [], main = [], closing = []] = fresh;

    await this.#applyAll(clearing);
    const blockers = new Map(
      plan.stages[0].filter(hasFailed).map((step) => [sideChangedBy(step), step.key]),
    );
    for (const step of main) {
      const blocker = plan.needsClearing.has(step) ? blockers.get(sideChangedBy(step)) : undefined;
      if (blocker !== undefined) this.#failBehind(step, blocker);
    }
    await this.#applyAll(main.filter((step) => !hasFailed(step)));
    for (const step of closing.filter(isBlocked)) this.#progress.track(step.key, 0).end();
    await this.#applyAll(closing.filter((step) => !isBlocked(step)));
    await this.#settleConflicts(plan.conflicts);
    return this.#leftWork || this.#outdated.size > 0;
  }

  /** Gives outdated steps a new try, or their credit if the new plan shows that they did land. */
  #reviewOutdated(plan: Plan): void {
    const { files } = this.#run.ledger.record;
    const replanned = new Set(
      [...plan.stages.flat(), ...plan.conflicts, ...plan.held].map(({ key }) => key),
    );
    for (const [key, { step, change, sizeBytes = 0 }] of this.#outdated) {
      this.outcome.failures.delete(key);
      if (!step || !change || replanned.has(key) || sideChangedBy(step) === 'local') continue;
      const intended = step.action === 'deleteRemote' ? undefined : step.local?.sha256;
      if (files.get(key)?.sha256 === intended) this.outcome.changes.push({ change, sizeBytes });
    }
    this.#outdated = new Map();
  }

  async #applyAll(
    steps: Step[],
    resolutions?: ReadonlyMap<Step, ConflictResolution>,
  ): Promise<void> {
    const { concurrency } = this.#run.settings;
    const isLarge = (step: Step): boolean => plannedBytes(step) > SMALL_FILE_BYTES;
    const applyOne = (step: Step): Promise<void> => this.#applyOne(step, resolutions?.get(step));
    await forEachConcurrently(
      steps.filter((step) => !isLarge(step)),
      concurrency,
      applyOne,
    );
    await forEachConcurrently(
      steps.filter(isLarge),
      Math.min(concurrency, MOST_LARGE_FILES_AT_ONCE),
      applyOne,
    );
  }

  async #applyOne(step: Step, resolution: ConflictResolution | undefined): Promise<void> {
    if (this.#slicer.due) await this.#slicer.yieldTurn();
    this.#run.signal.throwIfAborted();
    const progress = this.#progress.track(step.key, plannedBytes(step));
    const receipt: Receipt = {};
    const change = (): SyncChange => {
      const done = changeOf(step);
      if (resolution) done.resolution = resolution;
      if (receipt.keptAt !== undefined) done.keptAt = receipt.keptAt;
      return done;
    };
    try {
      if (resolution === 'keepBoth' && step.action === 'download' && step.local) {
        receipt.keptAt = await this.performer.copyAside(step.local);
        this.#leftWork = true;
      }
      await this.performer.perform(step, receipt, progress.onBytes);
      this.outcome.changes.push({ change: change(), sizeBytes: receipt.sizeBytes ?? 0 });
      if (step.action !== 'deleteLocal' && step.action !== 'moveLocal') this.#run.outages.reset();
      debug(`${step.action} ${step.key}`);
    } catch (thrown) {
      const error = this.#fail(step.key, thrown);
      if (callsForNewPlan(error))
        this.#outdated.set(step.key, { step, change: change(), sizeBytes: receipt.sizeBytes });
      // The cached hash may be what was wrong.
      if (error.code === 'LOCAL_CHANGED' && 'local' in step && step.local)
        this.#run.hashes.distrust(step.local.path);
    }
    progress.end(receipt.sizeBytes);
  }

  /** Records a fault of one path, or throws one of the whole run. */
  #fail(key: string, thrown: unknown): SyncError {
    this.#run.signal.throwIfAborted();
    const error = toLocalError(thrown, `sync "${key}"`, key);
    debug(error.message);
    try {
      if (stopsRun(error) || error instanceof StateFailure) throw error;
      this.#run.outages.count(error);
    } catch {
      this.#stop(error);
      throw error;
    }
    this.outcome.failures.set(key, faultOf(error, key));
    return error;
  }

  #failBehind(step: Step, blocker: string): void {
    const { code = 'IO_ERROR', retryable } = this.outcome.failures.get(blocker) ?? {};
    const message = `"${step.key}" has to wait, since "${blocker}" could not be moved out of the way. Mend that and sync again.`;
    this.outcome.failures.set(
      step.key,
      faultOf(new SyncError(code, message, { retryable }), step.key),
    );
    if (this.#outdated.has(blocker)) this.#outdated.set(step.key, {});
    this.#progress.track(step.key, plannedBytes(step)).end();
  }

  async #settleConflicts(conflicts: Conflict[]): Promise<void> {
    const resolutions = new Map<Step, ConflictResolution>();
    for (const conflict of conflicts) {
      this.outcome.conflicts.add(conflict.key);
      const failure = this.outcome.failures.get(conflict.key);
      if (failure && failure.code !== 'CALLBACK_FAILED') continue;
      const resolution = failure
        ? 'skip'
        : await this.#judge.resolve(conflict, this.#run.signal).catch((error: unknown) => {
            this.#fail(conflict.key, error);
            return 'skip' as const;
          });
      if (resolution === 'skip') this.outcome.unresolved.push(describeConflict(conflict));
      else resolutions.set(transferFor(conflict, resolution), resolution);
    }
    for (const step of resolutions.keys()) this.#progress.expect(plannedBytes(step));
    if (resolutions.size > 0) this.#progress.enter('transferring');
    await this.#applyAll([...resolutions.keys()], resolutions);
  }
}

function plannedBytes(step: Step): number {
  if (step.action === 'upload') return step.local.sizeBytes;
  return step.action === 'download' ? (step.remote.sizeBytes ?? 0) : 0;
}
