import type { StorageAdapter } from '../adapter/contract.js';
import { tidy } from '../engine/chores.js';
import { readIfChanged } from '../engine/open-run.js';
import type { Settings } from '../engine/options.js';
import type { RunRequest } from '../engine/run.js';
import { type RunOutcome, runSync } from '../engine/sync-run.js';
import type { LocalStore } from '../local/store.js';
import { Session, type SessionListener } from '../session/session.js';
import { stampOfState } from '../state/stored-state.js';
import { SharedTurn } from './shared-turn.js';
import type { WatchedFolder } from './watched-folder.js';

/** A session that stays, and the runs that are under way in it. */
export class ResidentEngine {
  session: Session | undefined;
  readonly turn: SharedTurn;
  readonly #newSession: (store: LocalStore) => Session;
  readonly #running = new Set<Promise<unknown>>();

  constructor(
    folder: WatchedFolder,
    adapter: StorageAdapter,
    settings: Settings,
    listener: SessionListener,
  ) {
    this.turn = new SharedTurn(folder);
    this.#newSession = (store) =>
      new Session({ store, adapter, clock: folder.clock }, settings, listener);
  }

  run(request: RunRequest): Promise<RunOutcome> {
    const running = this.turn.use(request.settings.signal, async (store) => {
      const known = this.session?.parts.store;
      // The folder's path may be a link that now leads elsewhere.
      const isSame =
        known?.location === store.location &&
        known.naming.caseInsensitive === store.naming.caseInsensitive;
      const session = (isSame ? this.session : undefined) ?? this.#newSession(store);
      this.session = session;
      for (const key of request.only ?? []) {
        for (const path of [key, ...session.local.at(key).map((node) => node.path)])
          session.hint(path);
      }
      return runSync(session, request);
    });
    const tracked: Promise<unknown> = running
      .catch(() => {})
      .then(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return running;
  }

  /** Resolves once the runs that are under way now have ended. */
  async runsEnded(): Promise<void> {
    await Promise.all(this.#running);
  }

  /** Folds the journal into the manifest. If that fails, the journal still has everything. */
  async renewManifest(): Promise<void> {
    const { session } = this;
    if (!session?.pairing?.ledger.isManifestBehind) return;
    await tidy(() =>
      this.turn.use(undefined, (store) =>
        session.lookTurn.run(1, async () => {
          if (session.runs > 0 || store.location !== session.parts.store.location) return;
          await readIfChanged(session, undefined);
          if (!session.pairing?.remote.looks) return;
          session.stamp = undefined;
          await session.pairing.ledger.commit(true);
          session.stamp = await stampOfState(store);
        }),
      ),
    );
  }
}
