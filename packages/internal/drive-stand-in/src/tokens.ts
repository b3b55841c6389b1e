import { Refusal, type Reply, type Request } from './http.js';
import { newId } from './store.js';

/** The last segment of an OAuth scope. */
export type Scope = 'drive' | 'drive.file' | 'drive.appdata' | 'userinfo.email';

/** What a person allowed an app. */
export interface Grant {
  account: string;
  app: string;
  scopes: Scope[];
}

export const SCOPE_PREFIX = 'https://www.googleapis.com/auth/';

/** Google's token service. */
export class Tokens {
  /** How many refreshes have succeeded. */
  refreshes = 0;
  /** The secret that clients must send. Unset, any passes. */
  clientSecret?: string;
  /** Gives a new refresh token with each refresh, and ends the old one. */
  rotates = false;
  /** The lifetime that replies state. Tokens end only through `expire`. */
  expiresInSeconds = 3599;
  readonly #access = new Map<string, Grant>();
  readonly #refresh = new Map<string, Grant>();

  /** Signs a person in. */
  issue(grant: Grant): { accessToken: string; refreshToken: string } {
    const refreshToken = `1//${newId()}`;
    this.#refresh.set(refreshToken, grant);
    return { accessToken: this.#mint(grant), refreshToken };
  }

  /** Expires every access token. */
  expire(): void {
    this.#access.clear();
  }

  /** Revokes every token. */
  revoke(): void {
    this.#access.clear();
    this.#refresh.clear();
  }

  grantOf(request: Request): Grant {
    const token = /^Bearer (.+)$/.exec(request.headers.authorization ?? '')?.[1];
    const grant = this.#access.get(token ?? '');
    if (!grant) throw new Refusal(401, 'authError', 'Invalid Credentials');
    if (!grant.scopes.some((scope) => scope.startsWith('drive'))) {
      const message = 'Request had insufficient authentication scopes.';
      throw new Refusal(403, 'insufficientPermissions', message);
    }
    return grant;
  }

  /** Ends, on every device, the grant that a token belongs to, and gives it. */
  revokeGrant(token: string): Grant | undefined {
    const grant = this.#refresh.get(token) ?? this.#access.get(token);
    for (const tokens of [this.#access, this.#refresh]) {
      for (const [other, { account, app }] of tokens) {
        if (account === grant?.account && app === grant.app) tokens.delete(other);
      }
    }
    return grant;
  }

  refresh(form: URLSearchParams): Reply {
    const token = form.get('refresh_token') ?? '';
    const grant = this.#refresh.get(token);
    if (!grant) return oauthError(400, 'invalid_grant');
    this.refreshes++;
    if (this.rotates) this.#refresh.delete(token);
    return this.replyFor(grant, this.rotates);
  }

  replyFor(grant: Grant, withRefreshToken: boolean): Reply {
    const issued = withRefreshToken ? this.issue(grant) : undefined;
    const body = {
      access_token: issued?.accessToken ?? this.#mint(grant),
      refresh_token: issued?.refreshToken,
      expires_in: this.expiresInSeconds,
      token_type: 'Bearer',
      scope: grant.scopes.map((name) => SCOPE_PREFIX + name).join(' '),
    };
    return { status: 200, body };
  }

  #mint(grant: Grant): string {
    const token = `ya29.${newId()}`;
    this.#access.set(token, grant);
    return token;
  }
}

export function oauthError(status: number, error: string): Reply {
  return { status, body: { error, error_description: error.replaceAll('_', ' ') } };
}
