import type { DriveOAuth2Client } from './auth-client.js';
import { type DriveScope, DriveScopeError, SCOPE_URLS } from './scope.js';
import { SharedCall } from './shared-call.js';
import { tokenError } from './token-error.js';

/** What Google's clients have besides `getRequestHeaders`. */
export interface GoogleClient extends DriveOAuth2Client {
  credentials?: { refresh_token?: string | null; scope?: string };
  transporter?: object;
  refreshAccessToken?(): Promise<unknown>;
  refreshHandler?(): Promise<object>;
  setCredentials?(credentials: object): void;
}

/** Gives each request its headers, and renews a refused token once for all who hold it. */
export class Credentials {
  readonly #client: GoogleClient;
  readonly #scope: DriveScope;
  readonly #asking = new SharedCall<Headers>();
  readonly #renewing = new SharedCall<Headers>();
  #kept?: Headers;

  constructor(client: GoogleClient, scope: DriveScope) {
    this.#client = client;
    this.#scope = scope;
  }

  /** Asks the app again at the next request, in case another person has signed in. */
  forget(): void {
    this.#kept = undefined;
  }

  async headers(signal: AbortSignal | undefined): Promise<Headers> {
    if (this.#renewing.isRunning) return this.#renewing.join(() => this.#renew(), signal);
    return this.#kept ?? this.#asking.join(() => this.#ask(), signal);
  }

  /** Gives other headers than those that Drive refused, if there are any to be had. */
  async replace(refused: Headers, signal: AbortSignal | undefined): Promise<Headers | undefined> {
    const differs = (headers: Headers): boolean =>
      headers.get('authorization') !== refused.get('authorization');
    const current = await this.headers(signal);
    if (differs(current)) return current;
    const renewed = await this.#renewing.join(() => this.#renew(), signal);
    return differs(renewed) ? renewed : undefined;
  }

  async #ask(): Promise<Headers> {
    try {
      const headers = new Headers(await this.#client.getRequestHeaders());
      this.#refuseNarrowToken();
      // Google's clients keep their token themselves. An app's function may mint one a call.
      if (!this.#client.credentials) this.#kept = headers;
      return headers;
    } catch (error) {
      throw tokenError(error);
    }
  }

  async #renew(): Promise<Headers> {
    const client = this.#client;
    try {
      if (client.refreshHandler && !client.credentials?.refresh_token) {
        client.setCredentials?.(await client.refreshHandler());
      } else {
        await client.refreshAccessToken?.();
      }
    } catch (error) {
      throw tokenError(error);
    }
    return this.#ask();
  }

  /** Drive answers a `drive.file` token by hiding files, with no error, and they would look deleted. */
  #refuseNarrowToken(): void {
    if (this.#scope !== 'fullDrive') return;
    const granted = this.#client.credentials?.scope?.split(' ') ?? [];
    const seesAll = [SCOPE_URLS.fullDrive, `${SCOPE_URLS.fullDrive}.readonly`];
    if (granted.includes(SCOPE_URLS.driveFile) && !seesAll.some((url) => granted.includes(url))) {
      throw new DriveScopeError(this.#scope);
    }
  }
}
