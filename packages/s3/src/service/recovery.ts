import { ErrorReply } from './errors.js';
import type { Signing } from './transport.js';

const NOTABLE_SKEW_MS = 4 * 60_000;
const STALE_CREDENTIALS =
  /^(ExpiredToken|TokenRefreshRequired|InvalidToken\w*|InvalidAccessKeyId)$/;

type Remedy = 'clock' | 'credentials' | 'md5';

/**
 * Repeats a request that was refused for something that the adapter can put right at once. Each
 * remedy is tried once a request. Passing faults are left to the engine's retries.
 */
export class Recovery {
  /** Buckets with Object Lock take no upload without a digest header. */
  needsMd5 = false;
  #renewals = 0;
  #renewing?: Promise<unknown>;

  async run<T>(signing: Signing, request: () => Promise<T>): Promise<T> {
    const tried: Remedy[] = [];
    for (;;) {
      const offset = signing.systemClockOffset;
      const renewals = this.#renewals;
      try {
        return await request();
      } catch (error) {
        const remedy =
          error instanceof ErrorReply && (await this.#remedyFor(error, signing, offset));
        if (!remedy || tried.includes(remedy)) throw error;
        tried.push(remedy);
        if (remedy === 'clock') signing.systemClockOffset = offsetShownBy(error);
        else if (remedy === 'md5') this.needsMd5 = true;
        // Of many requests that were in flight with the old credentials, only the first renews.
        else if (renewals === this.#renewals) await this.#renew(signing);
      }
    }
  }

  async #remedyFor(
    reply: ErrorReply,
    signing: Signing,
    offsetUsed: number,
  ): Promise<Remedy | undefined> {
    if (reply.status !== 400 && reply.status !== 401 && reply.status !== 403) return undefined;
    // Judged by the Date header, since the reply to a HEAD has no code.
    if (Math.abs(offsetShownBy(reply) - offsetUsed) > NOTABLE_SKEW_MS) {
      if (!(await signing.disableClockSkewCorrection?.())) return 'clock';
    }
    if (STALE_CREDENTIALS.test(reply.serviceCode)) return 'credentials';
    return reply.serviceCode === 'InvalidRequest' && /content-md5/i.test(reply.message)
      ? 'md5'
      : undefined;
  }

  #renew(signing: Signing): Promise<unknown> {
    this.#renewing ??= signing.credentials({ forceRefresh: true }).finally(() => {
      this.#renewals += 1;
      this.#renewing = undefined;
    });
    return this.#renewing;
  }
}

function offsetShownBy(reply: ErrorReply): number {
  return Date.parse(reply.headers.date ?? '') - Date.now();
}
