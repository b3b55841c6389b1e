import { messageOf } from '../errors/translate.js';
import type { Session } from '../session/session.js';
import { untilAborted } from '../util/concurrency.js';
import { debug } from '../util/debug.js';

const FIRST_PAUSE_MS = 100;
/** A feed may speak up for changes anywhere in an account, and each answer to that costs requests. */
const LONGEST_IDLE_PAUSE_MS = 10_000;
const LONGEST_FAILED_PAUSE_MS = 600_000;

interface Owner {
  /** Hears whether the adapter is waiting, so that polls can be rare. */
  onListening(isListening: boolean): void;
  /** Starts a run. Resolves once that has read the feed, and rejects if it could not. */
  poll(): Promise<void>;
}

/** Starts a poll whenever the adapter says that there is news. */
export class FeedListener {
  readonly #owner: Owner;
  #signal: AbortSignal | undefined;
  #pauseMs = FIRST_PAUSE_MS;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** Says that files have changed, so the feed did not speak up for nothing. */
  noteChanges(): void {
    this.#pauseMs = FIRST_PAUSE_MS;
  }

  /** Listens until the signal aborts or there is no cursor to wait on. */
  start(session: Session, signal: AbortSignal): void {
    if (this.#signal === signal || !session.parts.adapter.feed?.wait) return;
    this.#signal = signal;
    void this.#listen(session, signal)
      .catch(() => {})
      .then(() => {
        if (this.#signal !== signal) return;
        this.#signal = undefined;
        this.#owner.onListening(false);
      });
  }

  async #listen(session: Session, signal: AbortSignal): Promise<void> {
    const { adapter, clock } = session.parts;
    for (;;) {
      const record = session.pairing?.ledger.record;
      if (!adapter.feed?.wait || !record?.feed) return;
      try {
        this.#owner.onListening(true);
        const options = { signal, state: record.tables.adapter };
        await untilAborted(adapter.feed.wait(record.feed.cursor, options), signal);
        await this.#owner.poll();
        this.#pauseMs = Math.min(this.#pauseMs * 2, LONGEST_IDLE_PAUSE_MS);
      } catch (error) {
        signal.throwIfAborted();
        debug(`polling, since waiting for the remote's changes failed: ${messageOf(error)}`);
        this.#owner.onListening(false);
        this.#pauseMs = Math.min(Math.max(this.#pauseMs * 2, 1000), LONGEST_FAILED_PAUSE_MS);
      }
      await clock.sleep(this.#pauseMs, signal);
    }
  }
}
