import { SyncError, type TokenStore } from '@cloud-sync/core';
import { parseJson, systemCodeOf } from '@cloud-sync/core/kit';
import type { TokenStorage } from 'box-node-sdk/box';
import type { AccessToken } from 'box-node-sdk/schemas';
import { textOf } from '../service/json.js';

/**
 * Lets the SDK keep its tokens in a `TokenStore`. The store is read each time, since another
 * process may have refreshed, and no token is handed out before it is saved.
 */
export class StoredTokens implements TokenStorage {
  readonly #store: TokenStore;
  readonly #clientId: string;
  /** Tokens that the store refused, and what it held then. Box has already retired those. */
  #unsaved: { text: string; replaces: string | undefined } | undefined;
  #loaded: string | undefined;

  constructor(store: TokenStore, clientId: string) {
    this.#store = store;
    this.#clientId = clientId;
  }

  /** Gives undefined for text that is no sign-in of this app. */
  async find(): Promise<AccessToken | undefined> {
    let text = await using('read', () => this.#store.load());
    this.#loaded = text;
    const unsaved = this.#unsaved;
    // If the store has changed meanwhile, the user has signed out or in, and that stands.
    if (unsaved && unsaved.replaces === text) text = await this.#save(unsaved.text);
    const data = parseJson(text ?? '');
    const [accessToken, refreshToken] = [textOf(data, 'accessToken'), textOf(data, 'refreshToken')];
    const isOurs = textOf(data, 'clientId') === this.#clientId;
    return isOurs && accessToken && refreshToken ? { accessToken, refreshToken } : undefined;
  }

  async get(): Promise<AccessToken> {
    const tokens = await this.find();
    if (tokens) return tokens;
    throw new SyncError('AUTH_FAILED', 'You are signed out of Box. Sign in again.');
  }

  async store({ accessToken, refreshToken }: AccessToken): Promise<undefined> {
    // A sign-out during a refresh is not undone by it.
    const signedOut = this.#loaded && !(await this.#store.load().catch(() => this.#loaded));
    if (signedOut) return;
    await this.#save(JSON.stringify({ clientId: this.#clientId, accessToken, refreshToken }));
  }

  async clear(): Promise<undefined> {
    this.#unsaved = undefined;
    await using('clear', () => this.#store.clear());
  }

  async #save(text: string): Promise<string> {
    this.#unsaved = { text, replaces: this.#loaded };
    await using('save', () => this.#store.save(text));
    this.#unsaved = undefined;
    this.#loaded = text;
    return text;
  }
}

/** The store's own message is left out, since it may quote the tokens. */
async function using<T>(verb: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SyncError) throw error;
    const code = systemCodeOf(error) ?? 'an error';
    throw new SyncError(
      'IO_ERROR',
      `Could not ${verb} the Box sign-in: the tokenStore failed with ${code}. Check where it keeps its text.`,
    );
  }
}
