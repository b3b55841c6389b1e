import type { StorageAdapter } from '../adapter/contract.js';
import { withEngine } from '../client/open-folder.js';
import { isOutage } from '../errors/reactions.js';
import type { SyncError } from '../errors/sync-error.js';
import { messageOf, toLocalError } from '../errors/translate.js';
import type { RunOptions, SyncResult } from '../types.js';
import { AbortScope } from '../util/abort.js';
import { notify } from '../errors/callbacks.js';
import { debug } from '../util/debug.js';
import { FolderEvents } from './folder-events.js';
import { surveyFolder } from './survey.js';

/** What `watch` takes besides the options of a run. */
export interface WatchSettings {
  /** How often the remote is listed. Default: 30,000. */
  pollIntervalMs?: number;
  /** How long a file must go unwritten before it is synced. Default: 400. */
  debounceMs?: number;
  /** Called after every run that ends with a result, also one that had nothing to do. */
  onResult?: (result: SyncResult) => void;
  /** Called when a whole run fails. The watcher goes on, and tries again later. */
  onError?: (error: SyncError) => void;
}

/** A running `watch`. It keeps the process alive until it is stopped. */
export interface SyncWatcher {
  /** Runs a whole sync as soon as the current one has ended, and settles as `sync` would. */
  syncNow(): Promise<SyncResult>;
  /** Cancels the current run and resolves once it has wound down. No callback follows. */
  stop(): Promise<void>;
}

const FIRST_BACKOFF_MS = 1000;
const LONGEST_BACKOFF_MS = 60_000;
/** Without events, the folder is scanned this often, or as rarely as keeps that to a tenth of the time. */
const LOCAL_POLL_MS = 1000;
const NEVER = Number.POSITIVE_INFINITY;

/** One loop that sleeps until the earliest of: a poll, a look at the folder, a call to `syncNow`. */
export class FolderWatcher implements SyncWatcher {
  readonly #adapter: StorageAdapter;
  readonly #localPath: string;
  readonly #options: RunOptions;
  readonly #settings: WatchSettings;
  readonly #pollIntervalMs: number;
  readonly #debounceMs: number;
  readonly #scope: AbortScope;
  readonly #events = new FolderEvents(() => this.#lookIn(this.#debounceMs));
  readonly #loop: Promise<void>;
  #stamps: ReadonlyMap<string, { stamp: string }> | undefined;
  #callers: Array<{ resolve: (result: SyncResult) => void; reject: (error: unknown) => void }> = [];
  #pollAt = 0;
  #lookAt = NEVER;
  #failures = 0;
  /** Whether the last run left the base a full picture of the remote. */
  #isInStep = false;
  #wake = (): void => {};

  constructor(
    adapter: StorageAdapter,
    localPath: string,
    options: RunOptions,
    settings: WatchSettings,
  ) {
    this.#adapter = adapter;
    this.#localPath = localPath;
    this.#settings = settings;
    this.#pollIntervalMs = settings.pollIntervalMs ?? 30_000;
    this.#debounceMs = settings.debounceMs ?? 400;
    this.#scope = new AbortScope(options.signal);
    this.#options = { ...options, signal: this.#scope.signal };
    this.#scope.signal.addEventListener('abort', () => this.#wake());
    // Not before the caller has the watcher, which its callbacks may use.
    this.#loop = Promise.resolve().then(() => this.#watch());
  }

  syncNow(): Promise<SyncResult> {
    return new Promise((resolve, reject) => {
      this.#scope.signal.throwIfAborted();
      this.#callers.push({ resolve, reject });
      this.#wake();
    });
  }

  stop(): Promise<void> {
    this.#scope.abort(new DOMException('The watcher was stopped.', 'AbortError'));
    return this.#loop;
  }

  async #watch(): Promise<void> {
    const { signal } = this.#scope;
    while (!signal.aborted) {
      const now = performance.now();
      if (this.#callers.length > 0 || now >= this.#pollAt) await this.#sync('whole');
      else if (now >= this.#lookAt) await this.#look();
      else await this.#sleep(Math.min(this.#pollAt, this.#lookAt) - now);
    }
    this.#events.closeAll();
    this.#scope.close();
    for (const { reject } of this.#callers) reject(signal.reason);
  }

  #sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.#wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Never puts a look off, so a file that is written without end can't hold up the others. */
  #lookIn(ms: number): void {
    const at = performance.now() + ms;
    if (at >= this.#lookAt) return;
    this.#lookAt = at;
    this.#wake();
  }

  async #look(): Promise<void> {
    this.#lookAt = NEVER;
    // While runs fail, only the backoff starts one.
    if (!this.#stamps || this.#failures > 0) return;
    const start = performance.now();
    try {
      const { ignore = [] } = this.#options;
      const { changedAgesMs, hasRemovals } = await surveyFolder(
        this.#localPath,
        ignore,
        this.#stamps,
        this.#events,
        this.#scope.signal,
      );
      const tookMs = performance.now() - start;
      if (this.#events.hasFailed) this.#lookIn(Math.max(LOCAL_POLL_MS, tookMs * 10));
      const oldestMs = changedAgesMs.reduce((oldest, age) => Math.max(oldest, age), 0);
      if (hasRemovals || oldestMs >= this.#debounceMs) await this.#sync('local');
      else if (changedAgesMs.length > 0)
        this.#lookIn(Math.max(this.#debounceMs - oldestMs, tookMs));
    } catch (error) {
      // A run meets the same fault, and reports it.
      debug(`could not survey the folder: ${messageOf(error)}`);
      this.#pollAt = 0;
    }
  }

  async #sync(reach: 'whole' | 'local'): Promise<void> {
    const { signal } = this.#scope;
    const callers = reach === 'whole' ? this.#callers.splice(0) : [];
    const isFirst = !this.#stamps;
    const hints = {
      assumeRemoteUnchanged:
        reach === 'local' && this.#isInStep && this.#options.direction !== 'pull',
      settleMs: this.#debounceMs,
    };
    // An approval is for the deletes that the app knew of, not for a wipe that comes days later.
    const options = isFirst
      ? this.#options
      : { ...this.#options, allowMassDelete: false, rehash: false };
    try {
      const { result, isInStep, stamps, unsettled } = await withEngine(
        this.#adapter,
        this.#localPath,
        options,
        isFirst ? 'write' : 'rewrite',
        (engine) => engine.syncForWatcher(options, hints),
      );
      this.#stamps = stamps;
      this.#isInStep = isInStep;
      const wasFailing = this.#failures > 0;
      if (result.errors.some(isOutage) && result.changes.length === 0) this.#backOff();
      else {
        this.#failures = 0;
        if (reach === 'whole') this.#pollAt = performance.now() + this.#pollIntervalMs;
        if (result.errors.some(isOutage))
          this.#pollAt = Math.min(this.#pollAt, performance.now() + FIRST_BACKOFF_MS);
      }
      // The first look also starts the watches, and finds what changed before they did.
      if (isFirst || wasFailing || unsettled > 0 || this.#events.hasFailed)
        this.#lookIn(isFirst ? 0 : this.#debounceMs);
      if (!signal.aborted) notify(this.#settings.onResult, result);
      for (const { resolve } of callers) resolve(result);
    } catch (thrown) {
      const error = toLocalError(thrown, `sync "${this.#localPath}"`);
      this.#isInStep = false;
      this.#backOff();
      if (!signal.aborted) notify(this.#settings.onError, error);
      for (const { reject } of callers) reject(signal.aborted ? signal.reason : error);
    }
  }

  #backOff(): void {
    const firstMs = Math.min(FIRST_BACKOFF_MS, this.#pollIntervalMs);
    this.#pollAt =
      performance.now() + Math.min(firstMs * 2 ** this.#failures++, LONGEST_BACKOFF_MS);
  }
}
