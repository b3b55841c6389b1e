import { SyncError } from '@cloud-sync/core';

/** Options of `BoxAuthClient`. */
export interface BoxAuthClientOptions {
  /**
   * An OAuth 2 access token, or a function that gives the current one. The function is asked at
   * the start of each run, once a minute while there are requests, and when Box refuses its
   * token, but never twice at once.
   */
  accessToken: string | (() => string | Promise<string>);
}

/** Signs requests with an access token that the app obtains itself. */
export class BoxAuthClient {
  // Private, so that logging this object shows no token.
  readonly #accessToken: BoxAuthClientOptions['accessToken'];

  /** Throws `INVALID_OPTION` unless `accessToken` is a token or a function. */
  constructor(options: BoxAuthClientOptions) {
    const accessToken = options?.accessToken;
    if (typeof accessToken !== 'function' && !tokenIn(accessToken)) {
      throw new SyncError(
        'INVALID_OPTION',
        'accessToken is empty, or holds a space. Give the token alone, or a function that gives it.',
      );
    }
    this.#accessToken = accessToken;
  }

  /** Gives the current access token. */
  async getAccessToken(): Promise<string> {
    const source = this.#accessToken;
    const token = tokenIn(typeof source === 'function' ? await source() : source);
    if (token) return token;
    throw new SyncError(
      'AUTH_FAILED',
      'The accessToken function gave no token. Return the token alone, as a string with no spaces.',
    );
  }
}

/** A token that was pasted, or read from a file, may come with a line break or with its scheme. */
function tokenIn(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  return /^\s*(?:Bearer +)?([\x21-\x7e]+)\s*$/i.exec(value)?.[1];
}
