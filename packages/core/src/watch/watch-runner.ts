import type { StorageAdapter } from '../adapter/contract.js';
import type { Settings } from '../engine/options.js';
import type { RunRequest, WatchTiming } from '../engine/run.js';
import { notify } from '../errors/callbacks.js';
import { faultOf } from '../errors/reactions.js';
import { toLocalError } from '../errors/translate.js';
import { Burst } from '../session/burst.js';
import { standingOf } from '../session/standing.js';
import type { SyncFault, SyncResult } from '../types.js';
import { AbortScope } from '../util/abort.js';
import type { WatchSettings } from './api.js';
import { FeedListener } from './feed-listener.js';
import { LocalChanges } from './local-changes.js';
import { PendingPaths } from './pending-paths.js';
import { ResidentEngine } from './resident-engine.js';
import type { Schedule } from './schedule.js';
import { StateReporter } from './state-reporter.js';
import type { WatchedFolder } from './watched-folder.js';

/** A whole run gives a young file at most this long to settle, since someone may be waiting for it. */
const LONGEST_SETTLE_MS = 1000;
const SHORTEST_BURST_GAP_MS = 10_000;

export type Cause = 'save' | 'poll' | 'news' | 'check' | 'call' | 'flush';
const LOOKS_AT = {
  save: 'hints',
  poll: 'remote',
  news: 'remote',
  check: 'everything',
  call: 'everything',
  flush: 'everything',
} as const;

/** What runs need of the watcher that starts them. */
interface Owner {
  schedule: Schedule;
  /** Aborts when the watcher stops. */
  life: AbortSignal;
  /** Gives a signal that also aborts at the next pause. */
  spell(): AbortSignal;
  /** Has the watcher work out anew what is due. */
  wake(): void;
}

/** Makes a watcher's runs, and tells the app, the schedule and the feed how each has ended. */
export class WatchRunner {
  readonly engine: ResidentEngine;
  readonly reporter: StateReporter;
  readonly local: LocalChanges;
  readonly #settings: Settings;
  readonly #folder: WatchedFolder;
  readonly #options: WatchSettings;
  readonly #owner: Owner;
  readonly #schedule: Schedule;
  readonly #debounceMs: number;
  readonly #bursts: Record<'local' | 'remote', Burst>;
  readonly #feed: FeedListener;
  #looking = 0;
  #hasRun = false;

  constructor(
    folder: WatchedFolder,
    adapter: StorageAdapter,
    settings: Settings,
    options: WatchSettings,
    owner: Owner,
  ) {
    const growsForMs = options.pollIntervalMs ?? 30_000;
    this.#folder = folder;
    this.#options = options;
    this.#debounceMs = options.debounceMs ?? 400;
    this.#settings = settings;
    this.#owner = owner;
    this.#schedule = owner.schedule;
    const gapMs = Math.max(SHORTEST_BURST_GAP_MS, 2 * Math.min(growsForMs, 30_000));
    this.#bursts = {
      local: new Burst(folder.clock, gapMs),
      remote: new Burst(folder.clock, gapMs),
    };
    this.reporter = new StateReporter(options.onState);
    this.local = new LocalChanges(folder, new PendingPaths(this.#debounceMs, growsForMs), () =>
      this.#owner.wake(),
    );
    this.engine = new ResidentEngine(folder, adapter, settings, {
      onFolder: (path, identity) => {
        this.local.session = this.engine.session;
        const root = this.engine.session?.parts.store.location ?? '';
        if (!this.#owner.life.aborted) this.local.events.cover(root, path, identity);
      },
      onUnsettled: (path) => this.local.add(path, true),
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
        this.#owner.wake();
      },
      poll: () =>
        new Promise((resolve, reject) => {
          if (this.#schedule.failures > 0) throw new Error('runs are failing');
          this.run('news', { onLooked: resolve }).catch(reject);
        }),
    });
  }

  /** Whether a run has seen the remote. */
  get hasRun(): boolean {
    return this.#hasRun;
  }

  /** Whether a run is looking at the remote now. No poll is added to it. */
  get isLooking(): boolean {
    return this.#looking > 0;
  }

  async run(
    cause: Cause,
    { growing = new Set(), onLooked }: Partial<WatchTiming> = {},
  ): Promise<SyncResult> {
    const signal = this.#owner.spell();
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
      this.#owner.wake();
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
          isAwaited,
          settleMs: cause === 'flush' ? 0 : settleMs,
          graceMs: settleMs,
          isUnripe: (key) => !isAwaited && this.local.pending.has(key),
          growing,
          bursts: this.#bursts,
          onLooked: () => endLook(true),
        },
      });
      if (waitsMs.remote > 0) this.#schedule.revisitIn(waitsMs.remote);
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
      this.#owner.wake();
    }
  }

  /** Runs on some paths with a call's own settings. A pause does not end it. */
  async runFor(request: Omit<RunRequest, 'looksAt'>): Promise<SyncResult> {
    const scope = new AbortScope(request.settings.signal, this.#owner.life);
    const settings = { ...request.settings, signal: scope.signal };
    try {
      return (await this.engine.run({ ...request, settings, looksAt: 'remote' })).result;
    } finally {
      scope.close();
      this.#report();
      this.revisitSoon();
      this.#owner.wake();
    }
  }

  /** Has the paths that had to wait looked at again after a debounce. */
  revisitSoon(): void {
    this.#schedule.revisitIn(this.#debounceMs);
  }

  #afterRun({ errors, changes }: SyncResult, signal: AbortSignal): void {
    const { session } = this.engine;
    this.#schedule.succeeded(errors.some(({ retryable }) => retryable));
    if (changes.length > 0) this.#feed.noteChanges();
    this.#report({ runFault: undefined });
    if (!session || signal.aborted) return;
    // Paths may have been waiting for a name that this run was using.
    if (this.local.hasNews(session, new Set())) this.revisitSoon();
    // Now, so that the first save does not pay for it.
    session.index();
    if (!this.reporter.facts.isPaused) this.#feed.start(session, signal);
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
