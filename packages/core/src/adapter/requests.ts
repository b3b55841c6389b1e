import type { CallOptions } from './contract.js';

/** Runs one repeatable request under `options.retry`, or once if the caller gave none. */
export function withRetry<T>(
  options: CallOptions | undefined,
  request: (options: CallOptions) => Promise<T>,
): Promise<T> {
  return options?.retry ? options.retry(request) : request(options ?? {});
}

/** Reads a Retry-After value, in seconds or as a date, into milliseconds from now. */
export function parseRetryAfter(value: string | null | undefined): number | undefined {
  if (!value?.trim()) return undefined;
  const waitMs = Number.isNaN(Number(value))
    ? Date.parse(value) - Date.now()
    : Number(value) * 1000;
  return Number.isFinite(waitMs) ? Math.max(0, waitMs) : undefined;
}
