import { setTimeout as sleep } from 'node:timers/promises';
import { type CallOptions, SyncError } from '@cloud-sync/core';
import { debug, parseRetryAfter, untilAborted, withRetry } from '@cloud-sync/core/kit';
import type { Reply } from './errors.js';

const MAX_POLLS = 20;
const MAX_POLL_MS = 120_000;
const HEARTBEAT_MS = 100;

/**
 * Repeats a request while Box says that the result is not ready yet. That is part of the protocol
 * rather than a fault, so it costs none of the engine's retries. Gives the last reply.
 */
export async function poll<T extends Reply>(
  options: CallOptions,
  isPending: (reply: T) => boolean,
  request: () => Promise<T>,
): Promise<T> {
  let waitedMs = 0;
  for (let polls = 1; ; polls++) {
    const reply = await request();
    const waitMs = parseRetryAfter(reply.headers['retry-after']) ?? 250 * polls;
    waitedMs += waitMs;
    if (!isPending(reply) || polls === MAX_POLLS || waitedMs > MAX_POLL_MS) return reply;
    for (let leftMs = waitMs; leftMs > 0; leftMs -= HEARTBEAT_MS) {
      await untilAborted(sleep(Math.min(leftMs, HEARTBEAT_MS)), options.signal);
      options.onActivity?.();
    }
  }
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
