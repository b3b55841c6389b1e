import { type CallOptions, SyncError } from '@cloud-sync/core';
import { debug, parseRetryAfter, untilAborted, withRetry } from '@cloud-sync/core/kit';
import type { Reply } from './errors.js';

const HEARTBEAT_MS = 100;
const MAX_PAUSE_MS = 10_000;

/** How long to go on asking. */
export interface Patience {
  polls: number;
  ms: number;
}

const USUAL_PATIENCE: Patience = { polls: 20, ms: 120_000 };

/**
 * Repeats a request while Box says that the result is not ready yet. That is part of the protocol
 * rather than a fault, so it costs none of the engine's retries. Gives the last reply.
 */
export async function poll<T extends Reply>(
  options: CallOptions,
  isPending: (reply: T) => boolean,
  request: () => Promise<T>,
  patience: Patience = USUAL_PATIENCE,
): Promise<T> {
  let waitedMs = 0;
  for (let polls = 1; ; polls++) {
    const reply = await request();
    const waitMs =
      parseRetryAfter(reply.headers['retry-after']) ?? Math.min(250 * polls, MAX_PAUSE_MS);
    waitedMs += waitMs;
    if (!isPending(reply) || polls === patience.polls || waitedMs > patience.ms) return reply;
    await pause(waitMs, options).finally(showLifeFor(waitMs, options));
  }
}

/** Waits, or rejects with the signal's reason. */
export async function pause(ms: number, { signal }: CallOptions): Promise<void> {
  if (ms <= 0) return;
  let timer: NodeJS.Timeout | undefined;
  const elapsed = new Promise((resolve) => {
    timer = setTimeout(resolve, ms);
  });
  await untilAborted(elapsed, signal).finally(() => clearTimeout(timer));
}

/** Keeps a silence that is expected from counting as a stall. Returns what ends it early. */
export function showLifeFor(ms: number, { onActivity }: CallOptions): () => void {
  if (!onActivity || ms < HEARTBEAT_MS) return () => {};
  let leftMs = ms;
  const timer = setInterval(() => {
    onActivity();
    leftMs -= HEARTBEAT_MS;
    if (leftMs <= 0) clearInterval(timer);
  }, HEARTBEAT_MS);
  return () => clearInterval(timer);
}

/** Bounds work that other callers wait for, and that the signal of its own caller may never end. */
export async function withDeadline<T>(
  limit: { ms: number; doing: string; signal?: AbortSignal },
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const unlink = onAbort(limit.signal, (reason) => controller.abort(reason));
  const timer = setTimeout(() => {
    const message = `Could not ${limit.doing}: no answer in ${limit.ms / 1000} s. Check the connection.`;
    controller.abort(new SyncError('TIMEOUT', message));
  }, limit.ms).unref();
  try {
    return await untilAborted(work(controller.signal), controller.signal);
  } finally {
    clearTimeout(timer);
    unlink();
  }
}

/** Runs a follow-up whose failure must not fail a write that has already landed. */
export async function bestEffort<T>(
  options: CallOptions,
  work: (options: CallOptions) => Promise<T>,
): Promise<T | undefined> {
  try {
    return await withRetry(options, work);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!(error instanceof SyncError)) throw error;
    debug(error.message);
    return undefined;
  }
}

/** Calls `listener` when `signal` aborts, or now if it has. Returns what stops listening. */
export function onAbort(
  signal: AbortSignal | undefined,
  listener: (reason: unknown) => void,
): () => void {
  const abort = (): void => listener(signal?.reason);
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort, { once: true });
  return () => signal?.removeEventListener('abort', abort);
}
