import type { LocalStore } from '../local/store.js';
import { untilAborted } from '../util/concurrency.js';
import type { WatchedFolder } from './watched-folder.js';

interface Turn {
  store: Promise<LocalStore>;
  users: number;
  /** Gives the folder back, and resolves once others can have it. */
  end(): Promise<void>;
}

/** Holds the folder's lock for as long as any of a watcher's runs needs it, and no longer. */
export class SharedTurn {
  readonly #folder: WatchedFolder;
  #current: Turn | undefined;
  #hasOpened = false;

  constructor(folder: WatchedFolder) {
    this.#folder = folder;
  }

  async use<T>(
    signal: AbortSignal | undefined,
    task: (store: LocalStore) => Promise<T>,
  ): Promise<T> {
    const turn = this.#current ?? this.#begin();
    this.#current = turn;
    turn.users++;
    try {
      return await task(await untilAborted(turn.store, signal));
    } finally {
      if (--turn.users === 0) {
        this.#current = undefined;
        await turn.end();
      }
    }
  }

  #begin(): Turn {
    const waiting = new AbortController();
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    let held: Promise<void>;
    const store = new Promise<LocalStore>((resolve, reject) => {
      held = this.#folder
        .withStore(!this.#hasOpened, waiting.signal, (opened) => {
          this.#hasOpened = true;
          resolve(opened);
          return released;
        })
        .catch(reject);
    });
    return {
      store,
      users: 0,
      end: () => {
        waiting.abort();
        release();
        return held;
      },
    };
  }
}
