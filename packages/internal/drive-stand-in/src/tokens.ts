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

/** Google's token service. */
export class Tokens {
  /** How many refreshes have succeeded. */
  refreshes = 0;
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

  refresh(request: Request): Reply {
    const form = new URLSearchParams(request.body.toString());
    const grant = this.#refresh.get(form.get('refresh_token') ?? '');
    if (!grant) {
      const error_description = 'Token has been expired or revoked.';
      return { status: 400, body: { error: 'invalid_grant', error_description } };
    }
    this.refreshes++;
    const scope = grant.scopes.map((name) => `https://www.googleapis.com/auth/${name}`).join(' ');
    const body = { access_token: this.#mint(grant), expires_in: 3599, token_type: 'Bearer', scope };
    return { status: 200, body };
  }

  #mint(grant: Grant): string {
    const token = `ya29.${newId()}`;
    this.#access.set(token, grant);
    return token;
  }
}
