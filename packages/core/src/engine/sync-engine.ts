import type { StorageAdapter } from '../adapter/contract.js';
import { callsForNewPlan } from '../errors/reactions.js';
import { messageOf, toLocalError } from '../errors/translate.js';
import type { CachedHash } from '../local/hash-cache.js';
import type { LocalStore } from '../local/store.js';
import { discardFile, listIfPresent, removeTree } from '../local/store-files.js';
import { expireTrash } from '../local/trash.js';
import { localPathsToRecord } from '../plan/model.js';
import { TEMP_FOLDER } from '../names/layout.js';
import type { RunOptions, SyncResult, SyncStatus } from '../types.js';
import { AbortScope } from '../util/abort.js';
import { type Clock, systemClock } from '../util/clock.js';
import { debug } from '../util/debug.js';
import { Applier } from './applier.js';
import { type Observation, type ObserveHints, observeAndPlan } from './observe.js';
import { settingsOf } from './options.js';
import { Progress } from './progress.js';
import { resultOf, statusOf } from './report.js';
import { openRun, type RunContext, type RunParts } from './run-context.js';

/** What a `SyncEngine` is handed. */
export interface SyncEngineOptions {
  /** The local folder. */
  store: LocalStore;
  /** The remote folder. */
  adapter: StorageAdapter;
  /** Default: the system's. */
  clock?: Clock;
}

/** A run's result, with how it left the local folder. */
export interface WatchedRun {
  result: SyncResult;
  stamps: ReadonlyMap<string, CachedHash>;
  unsettled: number;
  /** Whether the base now names all that a write to the remote could run into. */
  isInStep: boolean;
}

/** Files that keep changing are reported after this many plans, and left for the next run. */
const MOST_PASSES = 4;

/**
 * Observes, plans, applies and records, over any local store. It takes no lock, so the caller must
 * not start two runs on one store. To sync a folder on disk, use `SyncClient`.
 */
export class SyncEngine {
  readonly #parts: RunParts;

  constructor({ store, adapter, clock = systemClock }: SyncEngineOptions) {
    this.#parts = { store, adapter, clock };
  }

  /** Syncs, in `options.direction`. */
  async sync(options: RunOptions = {}): Promise<SyncResult> {
    return (await this.syncForWatcher(options)).result;
  }

  /** Says what `sync` would do, and writes nothing. */
  status(options: RunOptions = {}): Promise<SyncStatus> {
    return this.#withRun(options, true, async (run, progress) => {
      const status = statusOf(run, await observeAndPlan(run));
      progress.enter('done');
      return status;
    });
  }

  /** @internal */
  syncForWatcher(options: RunOptions, hints?: ObserveHints): Promise<WatchedRun> {
    return this.#withRun(options, false, async (run, progress, stop) => {
      const { ledger, clock } = run;
      const applier = new Applier(run, progress, stop);
      let seen: Observation;
      let hasPlanned = false;
      try {
        await tidy(() => clearLitter(run));
        for (let pass = 1; ; pass++) {
          seen = await observeAndPlan(run, pass === 1 ? hints : { settleMs: hints?.settleMs });
          hasPlanned = true;
          await prepare(run, seen);
          const isUnfinished =
            (await applier.apply(seen.plan)) || seen.faults.some(callsForNewPlan);
          if (!isUnfinished || pass === MOST_PASSES) break;
        }
        run.downloader.dropSpares();
        await tidy(() => dropAbandonedTransfers(run, seen, applier));
        run.signal.throwIfAborted();
      } catch (error) {
        // What was done stays recorded: in the manifest, or in the journal if this fails too.
        run.downloader.dropSpares();
        if (hasPlanned && ledger.isBehind) await tidy(() => ledger.save());
        await tidy(() => run.hashes.save(run.store));
        throw error;
      }
      const syncedAt = new Date(clock.now());
      await ledger.finish(syncedAt.getTime());
      await tidy(() => run.hashes.save(run.store));
      progress.enter('done');
      const result = resultOf(run, seen, applier.outcome, syncedAt);
      const isInStep = result.success && seen.skipped.length === seen.scan.sighting.skipped.length;
      return { result, isInStep, stamps: run.hashes.entries, unsettled: seen.scan.unsettled };
    });
  }

  async #withRun<T>(
    options: RunOptions,
    isDry: boolean,
    body: (run: RunContext, progress: Progress, stop: (error: unknown) => void) => Promise<T>,
  ): Promise<T> {
    const settings = settingsOf(options, this.#parts.adapter);
    settings.signal?.throwIfAborted();
    const scope = new AbortScope(settings.signal);
    try {
      const progress = new Progress(this.#parts.clock, settings.onProgress);
      const run = await openRun(this.#parts, settings, scope.signal, isDry);
      return await body(run, progress, (error) => scope.abort(error));
    } catch (error) {
      scope.signal.throwIfAborted();
      // Whatever an adapter still has under way ends with the run.
      scope.abort(error);
      throw toLocalError(error, `sync "${this.#parts.store.location}"`);
    } finally {
      scope.close();
    }
  }
}

/** Records what was merely seen, before any step relies on it. */
async function prepare(
  { store, ledger, editor }: RunContext,
  { plan, scan, sides }: Observation,
): Promise<void> {
  const { heldDeletes } = ledger.record;
  for (const [key, base] of plan.agreed) ledger.note(key, base);
  for (const { key } of plan.held) {
    if (!heldDeletes.has(key)) ledger.markDirty();
    heldDeletes.add(key);
  }
  for (const path of scan.strays) discardFile(store, path);
  editor.folders.learn(scan.folders);
  // A file that a user or a dead run has just named would look deleted if a power cut took the name.
  for (const path of localPathsToRecord(plan, sides.local)) editor.folders.touch(path);
  // Now, not with the step's record: the next run may take the intent alone for the base.
  await editor.folders.flush();
  if (plan.conflicts.length > 0 || plan.stages.some((steps) => steps.length > 0))
    await ledger.checkpoint();
}

async function clearLitter({ store, clock, settings }: RunContext): Promise<void> {
  for (const name of await listIfPresent(store, TEMP_FOLDER))
    await removeTree(store, `${TEMP_FOLDER}/${name}`);
  await expireTrash(store, clock.now(), settings.trashDays);
}

async function dropAbandonedTransfers(
  { ledger, downloader }: RunContext,
  { sides }: Observation,
  applier: Applier,
): Promise<void> {
  const { files } = ledger.record;
  await applier.performer.remote.abortAbandoned(
    (key, sha256) =>
      sides.local.files.get(key)?.sha256 === sha256 && files.get(key)?.sha256 !== sha256,
  );
  await downloader.dropPartialsExcept(() =>
    [...sides.remote.files]
      .filter(([key, { revision, sha256 }]) => {
        const base = files.get(key);
        return revision ? base?.revision !== revision : base?.sha256 !== sha256;
      })
      .map(([, file]) => file),
  );
}

/** Runs a chore whose failure costs space or time, but no data, and so does not fail the run. */
async function tidy(chore: () => Promise<void>): Promise<void> {
  await chore().catch((error: unknown) => debug(`could not tidy up: ${messageOf(error)}`));
}
