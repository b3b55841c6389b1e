import type { StorageAdapter } from '../adapter/contract.js';
import type { Settings } from '../engine/options.js';
import type { RunRequest, WatchTiming } from '../engine/run.js';
import { notify } from '../errors/callbacks.js';
import { faultOf } from '../errors/reactions.js';
import { messageOf, toLocalError } from '../errors/translate.js';
import { Burst } from '../session/burst.js';
import { standingOf } from '../session/standing.js';
import type { SyncFault, SyncResult, WatchState } from '../types.js';
import { AbortScope } from '../util/abort.js';
import type { Clock } from '../util/clock.js';
import { untilAborted } from '../util/concurrency.js';
import { debug } from '../util/debug.js';
import type { StopOptions, SyncWatcher, WatchSettings } from './api.js';
import { FeedListener } from './feed-listener.js';
import { LocalChanges } from './local-changes.js';
import { PendingPaths } from './pending-paths.js';
import { ResidentEngine } from './resident-engine.js';
import { NEVER, Schedule } from './schedule.js';
import { StateReporter } from './state-reporter.js';
import type { WatchedFolder } from './watched-folder.js';

/** A whole run gives a young file at most this long to settle, since someone may be waiting for it. */
const LONGEST_SETTLE_MS = 1000;
const SHORTEST_BURST_GAP_MS = 10_000;

type Cause = 'save' | 'poll' | 'news' | 'check' | 'call' | 'flush';
const LOOKS_AT = {
  save: 'hints',
  poll: 'remote',
  news: 'remote',
  check: 'everything',
  call: 'everything',
  flush: 'everything',
} as const;

/** Decides when to run. A run starts whatever others are doing, so a save never waits for a transfer or a question. */
export class Watcher implements SyncWatcher {
  readonly engine: ResidentEngine;
  readonly reporter: StateReporter;
  /** Resolves once it has stopped and wound down. */
  readonly stopped: Promise<void>;
  readonly #settings: Settings;
  readonly #folder: WatchedFolder;
  readonly #clock: Clock;
  readonly #options: WatchSettings;
  readonly #debounceMs: number;
  readonly #local: LocalChanges;
  readonly #schedule: Schedule;
  readonly #bursts: Record<'local' | 'remote', Burst>;
  readonly #feed: FeedListener;
  readonly #life: AbortScope;
  /** Ends at each pause. */
  #spell: AbortScope;
  #nap = new AbortController();
  /** When to run for paths that had to wait, though no event has come. */
  #revisitAt = NEVER;
  /** How many runs are looking at the remote. No poll is added to them. */
  #looking = 0;
  #hasRun = false;

  constructor(
    folder: WatchedFolder,
    adapter: StorageAdapter,
    settings: Settings,
    options: WatchSettings,
  ) {
    const intervalMs = options.pollIntervalMs ?? adapter.feed?.pollIntervalMs ?? 30_000;
    const growsForMs = options.pollIntervalMs ?? 30_000;
    this.#folder = folder;
    this.#clock = folder.clock;
    this.#options = options;
    this.#debounceMs = options.debounceMs ?? 400;
    this.#settings = settings;
    this.#life = new AbortScope(settings.signal);
    this.#spell = new AbortScope(this.#life.signal);
    this.#schedule = new Schedule(this.#clock, intervalMs);
    const gapMs = Math.max(SHORTEST_BURST_GAP_MS, 2 * Math.min(growsForMs, 30_000));
    this.#bursts = { local: new Burst(this.#clock, gapMs), remote: new Burst(this.#clock, gapMs) };
    this.reporter = new StateReporter(options.onState);
    this.#local = new LocalChanges(folder, new PendingPaths(this.#debounceMs, growsForMs), () =>
      this.#wake(),
    );
    this.engine = new ResidentEngine(folder, adapter, settings, {
      onFolder: (path, identity) => {
        this.#local.session = this.engine.session;
        const root = this.engine.session?.parts.store.location ?? '';
        if (!this.#life.signal.aborted) this.#local.events.cover(root, path, identity);
      },
      onUnsettled: (path) => this.#local.add(path, true),
      onStanding: () => this.#report(),
      onWork: () => this.reporter.update({ isWorking: true }),
      onReach: (isReached) => {
        if (this.reporter.facts.isOffline === isReached)
          this.reporter.update({ isOffline: !isReached });
      },
    });
    this.#feed = new FeedListener({
      onListening: (isListening) => {
        this.#schedule.isListening = isListening && options.pollIntervalMs === undefined;
        this.#wake();
      },
      poll: () =>
        new Promise((resolve, reject) => {
          if (this.#schedule.failures > 0) throw new Error('runs are failing');
          this.#run('news', { onLooked: resolve }).catch(reject);
        }),
    });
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
    if (this.#hasRun || this.#looking > 0) await untilAborted(this.engine.runsEnded(), signal);
    signal.throwIfAborted();
    return this.#run('call');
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
      const flush = (): Promise<unknown> => this.#run('flush').catch(() => {});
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
  async runFor(request: Omit<RunRequest, 'looksAt'>): Promise<SyncResult> {
    const scope = new AbortScope(request.settings.signal, this.#life.signal);
    const settings = { ...request.settings, signal: scope.signal };
    try {
      return (await this.engine.run({ ...request, settings, looksAt: 'remote' })).result;
    } finally {
      scope.close();
      this.#report();
      this.#revisitIn(this.#debounceMs);
      this.#wake();
    }
  }

  async #watch(): Promise<void> {
    while (!this.isStopped) {
      const now = this.#clock.elapsed();
      const isAwake = !this.reporter.facts.isPaused;
      // While runs fail as a whole, only the backoff starts one.
      const takesSaves = isAwake && this.#hasRun && this.#schedule.failures === 0;
      const savesAt = takesSaves ? Math.min(this.#local.dueAt, this.#revisitAt) : NEVER;
      const polls = isAwake && this.#looking === 0 && !(takesSaves && this.#local.areRulesChanging);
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
    const revisits = now >= this.#revisitAt;
    if (revisits) this.#revisitAt = NEVER;
    if (!session) return;
    const { signal } = this.#spell;
    try {
      const growing = await this.#local.look(session, signal);
      if (this.#local.areRulesChanging) this.#revisitIn(this.#debounceMs);
      else if (!signal.aborted && (revisits || this.#local.hasNews(session, growing)))
        this.#start('save', growing);
    } catch (error) {
      // A run meets the same fault, and reports it.
      debug(`could not look at the folder: ${messageOf(error)}`);
      if (!signal.aborted) this.#start('save');
    }
  }

  #start(cause: Cause, growing?: ReadonlySet<string>): void {
    this.#run(cause, { growing }).catch(() => {});
  }

  async #run(
    cause: Cause,
    { growing = new Set(), onLooked }: Partial<WatchTiming> = {},
  ): Promise<SyncResult> {
    const { signal } = this.#spell;
    const looksAt = LOOKS_AT[cause];
    const isFirst = !this.#hasRun;
    const isAwaited = cause === 'call' || cause === 'flush';
    const settleMs =
      looksAt === 'everything' ? Math.min(this.#debounceMs, LONGEST_SETTLE_MS) : this.#debounceMs;
    let isLooking = cause !== 'save';
    const endLook = (hasSeen: boolean): void => {
      if (!isLooking) return;
      isLooking = false;
      this.#looking--;
      if (hasSeen) this.#schedule.polled(looksAt === 'everything');
      this.#hasRun ||= hasSeen;
      if (hasSeen) onLooked?.();
      this.#wake();
    };
    this.#looking += Number(isLooking);
    if (isAwaited || (isFirst && this.#schedule.failures === 0))
      this.reporter.update({ isWorking: true });
    try {
      const { result, fullRemote, waitsMs } = await this.engine.run({
        // An approval is for the deletes that the app knew of, not for a wipe that comes days later.
        settings: {
          ...this.#settings,
          signal,
          ...(isFirst ? {} : { allowMassDelete: false, rehash: false }),
        },
        looksAt,
        renewsManifest: isAwaited || isFirst,
        watch: {
          settleMs: cause === 'flush' ? 0 : settleMs,
          graceMs: settleMs,
          isUnripe: (key) => !isAwaited && this.#local.pending.has(key),
          growing,
          bursts: this.#bursts,
          onLooked: () => endLook(true),
        },
      });
      if (waitsMs.remote > 0) this.#revisitIn(waitsMs.remote);
      // Only another look at the remote shows whether its deletes have ended.
      if (waitsMs.local > 0) this.#schedule.pollIn(waitsMs.local);
      this.#afterRun(result, signal);
      // The feed and the disk also speak up for the watcher's own writes.
      const isEcho =
        (cause === 'news' || cause === 'save') && result.changes.length === 0 && result.success;
      if (!signal.aborted && !isEcho) notify('onResult', this.#options.onResult, result);
      if (!fullRemote) return result;
      if (!signal.aborted) notify('onError', this.#options.onError, fullRemote);
      return Promise.reject(fullRemote);
    } catch (thrown) {
      const error = toLocalError(thrown, `sync "${this.#folder.name}"`);
      if (!signal.aborted) this.#schedule.failed();
      this.#report(signal.aborted ? {} : { runFault: faultOf(error) });
      signal.throwIfAborted();
      notify('onError', this.#options.onError, error);
      throw error;
    } finally {
      endLook(false);
      this.#wake();
    }
  }

  #afterRun({ errors, changes }: SyncResult, signal: AbortSignal): void {
    const { session } = this.engine;
    this.#schedule.succeeded(errors.some(({ retryable }) => retryable));
    if (changes.length > 0) this.#feed.noteChanges();
    this.#report({ runFault: undefined });
    if (!session || signal.aborted) return;
    // Paths may have been waiting for a name that this run was using.
    if (this.#local.hasNews(session, new Set())) this.#revisitIn(this.#debounceMs);
    // Now, so that the first save does not pay for it.
    session.index();
    if (!this.reporter.facts.isPaused) this.#feed.start(session, signal);
  }

  #revisitIn(ms: number): void {
    this.#revisitAt = Math.min(this.#revisitAt, this.#clock.elapsed() + ms);
  }

  #report(more: { runFault?: SyncFault } = {}): void {
    const { session } = this.engine;
    const standing = session && (session.pairing || session.stored) ? standingOf(session) : {};
    // Reading the stored state is part of a first run's work, and waiting for an answer is not.
    const isWorking =
      this.reporter.facts.isWorking &&
      (Boolean(session?.claims.size) || (this.#looking > 0 && !('runFault' in more)));
    this.reporter.update({
      ...standing,
      ...more,
      isWorking,
      nextRetryAt: this.#schedule.nextRetryAt,
    });
  }
}
