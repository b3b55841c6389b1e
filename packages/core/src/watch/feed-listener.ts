import { messageOf } from '../errors/translate.js';
import type { Session } from '../session/session.js';
import { untilAborted } from '../util/concurrency.js';
import { debug } from '../util/debug.js';

const FIRST_PAUSE_MS = 100;
/** A feed may speak up for changes anywhere in an account, and each answer to that costs requests. */
const LONGEST_IDLE_PAUSE_MS = 10_000;
const LONGEST_FAILED_PAUSE_MS = 600_000;

export interface FeedListener {
  /** Hears whether the adapter is waiting, so that polls can be rare. */
  onListening(isListening: boolean): void;
  /** Reads the feed, and says whether that, or anything since the last call, changed a file. */
  poll(): Promise<boolean>;
}

/** Polls whenever the adapter says that there is news, until the signal aborts or there is no cursor to wait on. */
export async function listenToFeed(
  session: Session,
  listener: FeedListener,
  signal: AbortSignal,
): Promise<void> {
  const { adapter, clock } = session.parts;
  let pauseMs = FIRST_PAUSE_MS;
  try {
    for (;;) {
      const record = session.pairing?.ledger.record;
      if (!adapter.feed?.wait || !record?.feed) return;
      try {
        listener.onListening(true);
        await untilAborted(
          adapter.feed.wait(record.feed.cursor, { signal, state: record.tables.adapter }),
          signal,
        );
        pauseMs = (await listener.poll())
          ? FIRST_PAUSE_MS
          : Math.min(pauseMs * 2, LONGEST_IDLE_PAUSE_MS);
      } catch (error) {
        signal.throwIfAborted();
        debug(`polling, since waiting for the remote's changes failed: ${messageOf(error)}`);
        listener.onListening(false);
        pauseMs = Math.min(Math.max(pauseMs * 2, 1000), LONGEST_FAILED_PAUSE_MS);
      }
      await clock.sleep(pauseMs, signal);
    }
  } catch {
    // The watcher was paused or stopped.
  } finally {
    listener.onListening(false);
  }
}
