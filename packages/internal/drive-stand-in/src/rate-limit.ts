import { type Reply, refusal } from './http.js';

const MINUTE_MS = 60_000;

/** Drive's quota, which is counted by the minute. */
export class RateLimit {
  /** How many requests a minute are served. */
  requestsPerMinute = Number.POSITIVE_INFINITY;
  /** Whether a refusal says when the minute ends. */
  sendsRetryAfter = false;
  /** The clock, for a test that fakes time. */
  now: () => number = Date.now;
  #minuteStart = Number.NEGATIVE_INFINITY;
  #used = 0;

  /** Counts a request, and gives the refusal if it is one too many. */
  admit(): Reply | undefined {
    if (!Number.isFinite(this.requestsPerMinute)) return undefined;
    if (this.now() - this.#minuteStart >= MINUTE_MS)
      [this.#minuteStart, this.#used] = [this.now(), 0];
    if (++this.#used <= this.requestsPerMinute) return undefined;
    const seconds = Math.ceil((this.#minuteStart + MINUTE_MS - this.now()) / 1000);
    const headers = this.sendsRetryAfter ? { 'retry-after': String(seconds) } : undefined;
    return { ...refusal(403, 'userRateLimitExceeded', 'User rate limit exceeded.'), headers };
  }
}

/** What Google's front end answers, with no reason field, when it blocks a network for a while. */
export function automatedQueriesPage(status: 403 | 429 = 403): Reply {
  const text = '<html><h1>Sorry</h1><p>Your network may be sending automated queries.</p></html>';
  return { status, headers: { 'content-type': 'text/html' }, body: Buffer.from(text) };
}
