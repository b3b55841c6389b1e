import { SyncError } from '@cloud-sync/core';
import { fieldOf, parseJson } from '@cloud-sync/core/kit';
import { auth as google } from '@googleapis/drive';

type OAuth2 = InstanceType<typeof google.OAuth2>;
type TokenReply = OAuth2['credentials'];

/** An app's OAuth client, and where it signs in. */
export interface OAuthApp {
  clientId: string;
  clientSecret: string;
  endpoints?: { oauth2AuthBaseUrl?: string; oauth2TokenUrl?: string };
}

/** One sign-in, as it is stored. The names are Google's. */
export interface Tokens {
  client_id: string;
  refresh_token: string;
  access_token: string;
  expiry_date: number;
  /** The granted scopes, with spaces between them. */
  scope: string;
}

const TOKEN_TIMEOUT_MS = 30_000;

export function clientOf({ clientId, clientSecret, endpoints }: OAuthApp): OAuth2 {
  const transporterOptions = { timeout: TOKEN_TIMEOUT_MS };
  return new google.OAuth2({ clientId, clientSecret, endpoints, transporterOptions });
}

/** Trades a refresh token for an access token. Throws the SDK's errors, which hold secrets. */
export async function refreshTokens(app: OAuthApp, old: Tokens): Promise<Tokens> {
  const client = clientOf(app);
  let reply: TokenReply = {};
  // Only this event shows a new refresh token: the client then writes the old one over it.
  client.on('tokens', (tokens) => {
    reply = { ...tokens };
  });
  client.setCredentials({ refresh_token: old.refresh_token });
  await client.refreshAccessToken();
  return tokensOf(reply, old);
}

/** Completes a reply, which leaves out what has not changed. */
export function tokensOf(
  reply: TokenReply,
  known: Pick<Tokens, 'client_id' | 'scope'> & Partial<Tokens>,
): Tokens {
  const refreshToken = reply.refresh_token ?? known.refresh_token;
  if (!reply.access_token || !refreshToken) {
    throw new SyncError(
      'UNAVAILABLE',
      "Could not get a token for Drive: the token service's reply lacks one. Check any proxy, and try again.",
    );
  }
  return {
    client_id: known.client_id,
    refresh_token: refreshToken,
    access_token: reply.access_token,
    expiry_date: reply.expiry_date ?? 0,
    scope: reply.scope ?? known.scope,
  };
}

/** Reads stored text, or gives undefined unless it is a sign-in of this app with this scope. */
export function parseTokens(
  text: string | undefined,
  { clientId }: OAuthApp,
  scopeUrl: string,
): Tokens | undefined {
  const stored = parseJson(text ?? '');
  const isWhole = ['refresh_token', 'access_token', 'scope'].every(
    (name) => typeof fieldOf(stored, name) === 'string',
  );
  if (!isWhole || fieldOf(stored, 'client_id') !== clientId) return undefined;
  return hasScope(stored as Tokens, scopeUrl) ? (stored as Tokens) : undefined;
}

export function hasScope({ scope }: Tokens, scopeUrl: string): boolean {
  return scope.split(' ').includes(scopeUrl);
}
