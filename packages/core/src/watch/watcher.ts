import type { StorageAdapter } from '../adapter/contract.js';
import type { Settings } from '../engine/options.js';
import type { RunRequest } from '../engine/run.js';
import { messageOf } from '../errors/translate.js';
import type { SyncResult, WatchState } from '../types.js';
import { AbortScope } from '../util/abort.js';
import type { Clock } from '../util/clock.js';
import { untilAborted } from '../util/concurrency.js';
import { debug } from '../util/debug.js';
import type { StopOptions, SyncWatcher, WatchSettings } from './api.js';
import type { LocalChanges } from './local-changes.js';
import type { ResidentEngine } from './resident-engine.js';
import { NEVER, Schedule } from './schedule.js';
import type { StateReporter } from './state-reporter.js';
import { type Cause, WatchRunner } from './watch-runner.js';
import type { WatchedFolder } from './watched-folder.js';

/** Decides when to run. A run starts whatever others are doing, so a save never waits for a transfer or a question. */
export class Watcher implements SyncWatcher {
  readonly engine: ResidentEngine;
  readonly reporter: StateReporter;
  /** Resolves once it has stopped and wound down. */
  readonly stopped: Promise<void>;
  readonly #clock: Clock;
  readonly #runner: WatchRunner;
  readonly #local: LocalChanges;
  readonly #schedule: Schedule;
  readonly #life: AbortScope;
  /** Ends at each pause. */
  #spell: AbortScope;
  #nap = new AbortController();

  constructor(
    folder: WatchedFolder,
    adapter: StorageAdapter,
    settings: Settings,
    options: WatchSettings,
  ) {
    const intervalMs = options.pollIntervalMs ?? adapter.feed?.pollIntervalMs ?? 30_000;
    this.#clock = folder.clock;
    this.#life = new AbortScope(settings.signal);
    this.#spell = new AbortScope(this.#life.signal);
    this.#schedule = new Schedule(this.#clock, intervalMs);
    this.#runner = new WatchRunner(folder, adapter, settings, options, {
      schedule: this.#schedule,
      life: this.#life.signal,
      spell: () => this.#spell.signal,
      wake: () => this.#wake(),
    });
    this.engine = this.#runner.engine;
    this.reporter = this.#runner.reporter;
    this.#local = this.#runner.local;
    this.#life.signal.addEventListener('abort', () => {
      this.reporter.fallSilent();
      this.#wake();
    });
    // Not before the caller has the watcher, which its callbacks may use.
    this.stopped = Promise.resolve().then(() => this.#watch());
  }

  get state(): WatchState {
    return this.reporter.state;
  }

  get isStopped(): boolean {
    return this.#life.signal.aborted;
  }

  async syncNow(): Promise<SyncResult> {
    const { signal } = this.#life;
    // Before the first run, this call is that run.
    if (this.#runner.hasRun || this.#runner.isLooking)
      await untilAborted(this.engine.runsEnded(), signal);
    signal.throwIfAborted();
    return this.#runner.run('call');
  }

  async pause(): Promise<void> {
    this.reporter.update({ isPaused: true });
    this.#spell.abort(new DOMException('The watcher was paused.', 'AbortError'));
    this.#spell.close();
    this.#spell = new AbortScope(this.#life.signal);
    await this.engine.runsEnded();
    await this.engine.renewManifest();
  }

  resume(): void {
    if (!this.reporter.facts.isPaused) return;
    this.#schedule.startOver();
    this.reporter.update({ isPaused: false, nextRetryAt: null });
    this.#wake();
  }

  async stop({ flushMs = 0 }: StopOptions = {}): Promise<void> {
    if (flushMs > 0 && !this.isStopped) {
      const deadline = new AbortScope(this.#life.signal);
      // The second run takes what the runs that were under way had claimed, or was saved meanwhile.
      const flush = (): Promise<unknown> => this.#runner.run('flush').catch(() => {});
      const sending = Promise.all([this.engine.runsEnded(), flush()]).then(async () => {
        const { session } = this.engine;
        if (session && this.#local.hasNews(session, new Set(session.restless.keys())))
          await flush();
        await this.engine.runsEnded();
      });
      await Promise.race([
        sending,
        this.#clock.sleep(Math.min(flushMs, 2 ** 31 - 1), deadline.signal).catch(() => {}),
      ]);
      deadline.abort(undefined);
    }
    this.#life.abort(new DOMException('The watcher was stopped.', 'AbortError'));
    return this.stopped;
  }

  /** Runs a call of the client's on some paths, beside whatever the watcher is doing. */
  runFor(request: Omit<RunRequest, 'looksAt'>): Promise<SyncResult> {
    return this.#runner.runFor(request);
  }

  async #watch(): Promise<void> {
    while (!this.isStopped) {
      const now = this.#clock.elapsed();
      const isAwake = !this.reporter.facts.isPaused;
      // While runs fail as a whole, only the backoff starts one.
      const takesSaves = isAwake && this.#runner.hasRun && this.#schedule.failures === 0;
      const savesAt = takesSaves ? Math.min(this.#local.dueAt, this.#schedule.revisitAt) : NEVER;
      const polls =
        isAwake && !this.#runner.isLooking && !(takesSaves && this.#local.areRulesChanging);
      const pollAt = polls ? this.#schedule.dueAt : NEVER;
      if (now >= savesAt) await this.#takeSaves(now);
      else if (now >= pollAt) this.#start(this.#schedule.isFullCheckDue ? 'check' : 'poll');
      else await this.#sleep(Math.min(savesAt, pollAt) - now);
    }
    await this.engine.runsEnded();
    this.#local.events.keepOnly(() => false);
    this.#life.close();
    await this.engine.renewManifest();
  }

  /** The timer also keeps the process alive during a pause. */
  #sleep(ms: number): Promise<void> {
    this.#nap = new AbortController();
    return this.#clock.sleep(Math.min(ms, 2 ** 31 - 1), this.#nap.signal).catch(() => {});
  }

  #wake(): void {
    this.#nap.abort(null);
  }

  async #takeSaves(now: number): Promise<void> {
    const { session } = this.engine;
    const revisits = this.#schedule.takeRevisit(now);
    if (!session) return;
    const { signal } = this.#spell;
    try {
      const growing = await this.#local.look(session, signal);
      if (this.#local.areRulesChanging) this.#runner.revisitSoon();
      else if (!signal.aborted && (revisits || this.#local.hasNews(session, growing)))
        this.#start('save', growing);
    } catch (error) {
      // A run meets the same fault, and reports it.
      debug(`could not look at the folder: ${messageOf(error)}`);
      if (!signal.aborted) this.#start('save');
    }
  }

  #start(cause: Cause, growing?: ReadonlySet<string>): void {
    this.#runner.run(cause, { growing }).catch(() => {});
  }
}
