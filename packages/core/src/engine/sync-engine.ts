import type { StorageAdapter } from '../adapter/contract.js';
import { toLocalError } from '../errors/translate.js';
import type { LocalStore } from '../local/store.js';
import { STATE_FOLDER } from '../names/paths.js';
import { Session, type SessionParts } from '../session/session.js';
import type { RunOptions, SyncResult, SyncStatus } from '../types.js';
import { type Clock, systemClock } from '../util/clock.js';
import { settingsOf } from './options.js';
import { runStatus } from './status-run.js';
import { runSync } from './sync-run.js';

/** What a `SyncEngine` is handed. */
export interface SyncEngineOptions {
  /** The local folder. */
  store: LocalStore;
  /** The remote folder. */
  adapter: StorageAdapter;
  /** Default: the system's. */
  clock?: Clock;
}

/**
 * Observes, plans, applies and records, over any local store. It takes no lock, so the caller must
 * not start two runs on one store. To sync a folder on disk, use `SyncClient`.
 */
export class SyncEngine {
  readonly #parts: SessionParts;

  constructor({ store, adapter, clock = systemClock }: SyncEngineOptions) {
    this.#parts = { store, adapter, clock };
  }

  /** Syncs, in `options.direction`. */
  async sync(options: RunOptions = {}): Promise<SyncResult> {
    const settings = settingsOf(options, this.#parts.adapter);
    settings.signal?.throwIfAborted();
    ensureStateFolder(this.#parts.store);
    const session = new Session(this.#parts, settings);
    const { result, fullRemote } = await runSync(session, {
      settings,
      looksAt: 'everything',
      renewsManifest: true,
    });
    if (fullRemote) throw fullRemote;
    return result;
  }

  /** Says what `sync` would do, and writes nothing. */
  async status(options: RunOptions = {}): Promise<SyncStatus> {
    const settings = settingsOf(options, this.#parts.adapter);
    return runStatus(new Session(this.#parts, settings), settings);
  }
}

/** Only here: a run that finds it missing later takes the disk for unplugged. */
function ensureStateFolder(store: LocalStore): void {
  try {
    if (!store.stat(STATE_FOLDER)) store.makeFolder(STATE_FOLDER);
  } catch (error) {
    throw toLocalError(error, `sync "${store.location}"`);
  }
}
