import { resolve } from 'node:path';
import * as z from 'zod/mini';
import type { StorageAdapter } from '../adapter/contract.js';
import {
  ADAPTER_RULE,
  checkOptions,
  FUNCTION_RULE,
  type OptionRules,
  RUN_RULES,
  STRATEGY_RULE,
  settingsOf,
} from '../engine/options.js';
import { SyncError } from '../errors/sync-error.js';
import type {
  ConflictStrategy,
  RunOptions,
  SyncDirection,
  SyncResult,
  SyncStatus,
} from '../types.js';
import { FolderWatcher, type SyncWatcher, type WatchSettings } from '../watch/watcher.js';
import { withEngine } from './open-folder.js';

/** Options of `SyncClient`'s constructor: the remote, and defaults for every call. */
export interface SyncClientOptions extends RunOptions {
  /** Where the remote folder is stored. */
  adapter: StorageAdapter;
  /** Settles conflicts where no `onConflict` is given. Default: `newerWins`. */
  defaultStrategy?: ConflictStrategy;
}

/** Options of `sync`, `push`, `pull` and `status`. */
export interface SyncOptions extends RunOptions {
  /** The local folder. `sync` and `pull` create it if it is missing. */
  localPath: string;
}

/** Options of `watch`. */
export interface WatchOptions extends SyncOptions, WatchSettings {}

const CLIENT_RULES = { adapter: ADAPTER_RULE, defaultStrategy: STRATEGY_RULE, ...RUN_RULES };
const CALL_RULES = {
  localPath: [z.string().check(z.regex(/^[^\0]+$/)), 'the path of a folder'],
  ...RUN_RULES,
} satisfies OptionRules;
const DELAY_RULE = [
  z.number().check(z.positive(), z.lt(2 ** 31)),
  'a number of milliseconds above 0 and under 24 days',
] as const;
const WATCH_RULES = {
  ...CALL_RULES,
  pollIntervalMs: DELAY_RULE,
  debounceMs: DELAY_RULE,
  onResult: FUNCTION_RULE,
  onError: FUNCTION_RULE,
};

/**
 * Keeps folders on disk in sync with one remote.
 *
 * A fault of one file goes into the result's `errors`. A fault of the whole run rejects with a
 * `SyncError`, and cancelling rejects with the signal's reason.
 */
export class SyncClient {
  readonly #adapter: StorageAdapter;
  readonly #defaults: RunOptions;

  constructor(options: SyncClientOptions) {
    checkOptions(options, CLIENT_RULES, ['adapter']);
    const { adapter, defaultStrategy, ...defaults } = options;
    this.#adapter = adapter;
    this.#defaults = { ...defaults, onConflict: defaults.onConflict ?? defaultStrategy };
  }

  /** Syncs both ways, or in `options.direction`. */
  sync(options: SyncOptions): Promise<SyncResult> {
    return this.#sync(options);
  }

  /** Local overwrites remote. No copy is kept of what it overwrites. */
  push(options: Omit<SyncOptions, 'direction'>): Promise<SyncResult> {
    return this.#sync(options, 'push');
  }

  /** Remote overwrites local. An unsynced local file goes to the trash first. */
  pull(options: Omit<SyncOptions, 'direction'>): Promise<SyncResult> {
    return this.#sync(options, 'pull');
  }

  /** Says what the same call to `sync` would do. It writes nothing, on either side. */
  async status(options: SyncOptions): Promise<SyncStatus> {
    checkOptions(options, CALL_RULES, ['localPath']);
    const { localPath, ...given } = options;
    const run = this.#withDefaults(given);
    return withEngine(this.#adapter, resolve(localPath), run, 'read', (engine) =>
      engine.status(run),
    );
  }

  /** Syncs at once, then on local changes and on a remote poll, until the watcher is stopped. */
  watch(options: WatchOptions): SyncWatcher {
    checkOptions(options, WATCH_RULES, ['localPath']);
    const { localPath, pollIntervalMs, debounceMs, onResult, onError, ...given } = options;
    const settings = { pollIntervalMs, debounceMs, onResult, onError };
    return new FolderWatcher(
      this.#adapter,
      resolve(localPath),
      this.#withDefaults(given),
      settings,
    );
  }

  async #sync(options: SyncOptions, direction?: SyncDirection): Promise<SyncResult> {
    checkOptions(options, CALL_RULES, ['localPath']);
    if (direction && (options.direction ?? direction) !== direction) {
      throw new SyncError(
        'INVALID_OPTION',
        `Option "direction" contradicts ${direction}(). Leave it out, or call sync().`,
      );
    }
    const { localPath, ...given } = options;
    const run = this.#withDefaults({ ...given, direction: direction ?? given.direction });
    return withEngine(this.#adapter, resolve(localPath), run, 'write', (engine) =>
      engine.sync(run),
    );
  }

  #withDefaults(given: RunOptions): RunOptions {
    const stated = Object.entries(given).filter(([, value]) => value !== undefined);
    return settingsOf({ ...this.#defaults, ...Object.fromEntries(stated) }, this.#adapter);
  }
}
