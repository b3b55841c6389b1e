import { untilAborted } from '@cloud-sync/core/kit';
import type { BoxClient } from 'box-node-sdk';
import type { BoxAuthClient } from './auth-client.js';
import { isBoxClient } from '../config.js';
import { tokenFault } from '../service/errors.js';
import { NO_RETRIES } from '../service/transport.js';
import { withDeadline } from '../service/waiting.js';

const REQUEST_LIMIT_MS = 20_000;
/** Longer than a request's limit, so that no refresh starts while the SDK has one in flight. */
const SOURCE_LIMIT_MS = 60_000;

/** Gives `Authorization` values: any current one, or one that replaces `refused`. */
type Source = (refused: string | undefined) => Promise<string>;

/** Adapters that share credentials share a refresh too, since a refresh token works only once. */
const byCredentials = new WeakMap<object, Tokens>();

/** Holds the current `Authorization` value, and asks its source for one thing at a time. */
export class Tokens {
  readonly #source: Source;
  #current: string | undefined;
  #asking: Promise<string> | undefined;

  private constructor(source: Source) {
    this.#source = source;
  }

  static of(auth: BoxAuthClient | BoxClient): Tokens {
    const credentials = isBoxClient(auth) ? auth.auth : auth;
    const tokens = byCredentials.get(credentials) ?? new Tokens(sourceOf(auth));
    byCredentials.set(credentials, tokens);
    return tokens;
  }

  /** Makes the next request ask the source, which may have been signed in anew. */
  forget(): void {
    this.#current = undefined;
  }

  async current(signal: AbortSignal | undefined): Promise<string> {
    return this.#current ?? untilAborted(this.#ask(undefined), signal);
  }

  /** Gives a value other than `refused`, if the source has one. */
  async renewed(refused: string, signal: AbortSignal | undefined): Promise<string> {
    if (this.#current === refused) this.forget();
    if (this.#current !== undefined) return this.#current;
    // A question that is already under way may only be reading the refused token from storage.
    const joined = this.#asking !== undefined;
    const answer = await untilAborted(this.#ask(refused), signal);
    if (answer !== refused || !joined) return answer;
    return untilAborted(this.#ask(refused), signal);
  }

  /** No caller's signal reaches the source: a refresh that is cut off loses the only refresh token. */
  #ask(refused: string | undefined): Promise<string> {
    const limit = { ms: SOURCE_LIMIT_MS, doing: 'get a Box access token' };
    this.#asking ??= withDeadline(limit, () => this.#source(refused)).then(
      (value) => {
        this.#asking = undefined;
        this.#current = value;
        return value;
      },
      (error: unknown) => {
        this.#asking = undefined;
        throw tokenFault(error);
      },
    );
    return this.#asking;
  }
}

function sourceOf(auth: BoxAuthClient | BoxClient): Source {
  if (!isBoxClient(auth)) return async () => `Bearer ${await auth.getAccessToken()}`;
  const session = auth.networkSession
    .withRetryStrategy(NO_RETRIES)
    .withTimeoutConfig({ timeoutMs: REQUEST_LIMIT_MS });
  return async (refused) => {
    // The app's own use of the client may have refreshed already.
    const stored = await auth.auth.retrieveAuthorizationHeader(session);
    if (stored !== refused) return stored;
    await auth.auth.refreshToken(session);
    return auth.auth.retrieveAuthorizationHeader(session);
  };
}
