import { setTimeout as sleep } from 'node:timers/promises';
import { fieldOf, untilAborted } from '@cloud-sync/core/kit';
import type { BoxClient } from 'box-node-sdk';
import type { NetworkSession } from 'box-node-sdk/networking';
import type { Credentials } from '../service/api.js';
import { NO_RETRIES } from '../service/session.js';
import { withDeadline } from '../service/waiting.js';
import type { BoxAuthClient } from './auth-client.js';
import { oauthCodeOf, tokenFault } from './token-faults.js';

const REQUEST_LIMIT_MS = 20_000;
/** Longer than a request's limit, so that no refresh starts while the SDK has one in flight. */
const SOURCE_LIMIT_MS = 60_000;
/** The pauses in which another process that won a refresh can save its tokens. */
const RIVAL_PAUSES_MS = [0, 100, 400, 1500];

/** A watcher's runs have no start at which to ask, and must still notice a sign-out. */
const MAX_AGE_MS = 60_000;

/** Gives `Authorization` values: any current one, or one that replaces `refused`. */
type Source = (refused: string | undefined) => Promise<string>;

interface Shared {
  current?: string;
  askedAt?: number;
  asking?: Promise<string>;
}

/** Adapters that share a token store share a refresh too, since a refresh token works only once. */
const byStore = new WeakMap<object, Shared>();

/** Holds the current `Authorization` value, and asks its source for one thing at a time. */
export class Tokens implements Credentials {
  /** Each adapter has its own, since a proxy belongs to a client and not to its credentials. */
  readonly #source: Source;
  readonly #shared: Shared;

  constructor(auth: BoxAuthClient | BoxClient) {
    const store = isBoxClient(auth) ? (fieldOf(auth.auth, 'tokenStorage') ?? auth.auth) : auth;
    this.#shared = byStore.get(store) ?? {};
    byStore.set(store, this.#shared);
    this.#source = sourceOf(auth);
  }

  /** Makes the next request ask the source, which may have been signed in anew. */
  forget(): void {
    this.#shared.current = undefined;
  }

  async current(signal: AbortSignal | undefined): Promise<string> {
    if (Math.abs(Date.now() - (this.#shared.askedAt ?? 0)) > MAX_AGE_MS) this.forget();
    return this.#shared.current ?? untilAborted(this.#ask(undefined), signal);
  }

  async renewed(refused: string, signal: AbortSignal | undefined): Promise<string> {
    const shared = this.#shared;
    if (shared.current === refused) this.forget();
    if (shared.current !== undefined) return shared.current;
    // A question that is already under way may only be reading the refused token from storage.
    const joined = shared.asking !== undefined;
    const answer = await untilAborted(this.#ask(refused), signal);
    if (answer !== refused || !joined) return answer;
    return untilAborted(this.#ask(refused), signal);
  }

  /** No caller's signal reaches the source: a refresh that is cut off loses the only refresh token. */
  #ask(refused: string | undefined): Promise<string> {
    const shared = this.#shared;
    const limit = { ms: SOURCE_LIMIT_MS, doing: 'get a Box access token' };
    shared.asking ??= withDeadline(limit, () => this.#source(refused)).then(
      (value) => {
        shared.asking = undefined;
        shared.current = value;
        shared.askedAt = Date.now();
        return value;
      },
      (error: unknown) => {
        shared.asking = undefined;
        throw tokenFault(error);
      },
    );
    return shared.asking;
  }
}

/** Goes by shape, since an app's copy of the SDK may not be ours. */
export function isBoxClient(auth: unknown): auth is BoxClient {
  return (
    typeof fieldOf(auth, 'auth', 'retrieveAuthorizationHeader') === 'function' &&
    typeof fieldOf(auth, 'networkSession', 'withRetryStrategy') === 'function'
  );
}

/** A client's network settings, for one bounded attempt at the token service. */
export function tokenSessionOf({ networkSession }: BoxClient): NetworkSession {
  return networkSession
    .withRetryStrategy(NO_RETRIES)
    .withTimeoutConfig({ timeoutMs: REQUEST_LIMIT_MS });
}

function sourceOf(auth: BoxAuthClient | BoxClient): Source {
  if (!isBoxClient(auth)) return async () => `Bearer ${await auth.getAccessToken()}`;
  const session = tokenSessionOf(auth);
  const stored = (): Promise<string> => auth.auth.retrieveAuthorizationHeader(session);
  return async (refused) => {
    // The app's own use of the client may have refreshed already.
    const before = await stored();
    if (before !== refused) return before;
    try {
      await auth.auth.refreshToken(session);
    } catch (error) {
      if (oauthCodeOf(error) !== 'invalid_grant') throw error;
      // Whoever else uses the store may have spent the refresh token a moment ago.
      for (const pauseMs of RIVAL_PAUSES_MS) {
        await sleep(pauseMs);
        const theirs = await stored();
        if (theirs !== refused) return theirs;
      }
      throw error;
    }
    return stored();
  };
}
