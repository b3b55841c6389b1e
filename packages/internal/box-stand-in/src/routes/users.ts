import { randomUUID } from 'node:crypto';
import type { Account, Route } from '../account.js';
import type { Answer, Request } from '../http.js';

export const TOKEN_PATH = '/oauth2/token';
export const AUTHORIZE_PATH = '/oauth2/authorize';
export const CLIENT = { clientId: 'stand-in-client', clientSecret: 'stand-in-client-secret' };

const CODE_MS = 30_000;
const TOKEN_SECONDS = 3600;

export const userRoutes: Route[] = [
  { method: 'GET', template: '/users/me', host: 'api', handle: currentUser },
  { method: 'POST', template: TOKEN_PATH, host: 'api', handle: grantToken },
];

function currentUser({ userId }: Account): Answer {
  return { status: 200, json: { type: 'user', id: userId } };
}

/** The consent page, at which the user answers at once as `behaviour.consent` says. */
export function authorize({ behaviour, service }: Account, { query }: Request): Answer {
  if (query.get('client_id') !== CLIENT.clientId) return denied('invalid_client');
  if (query.get('response_type') !== 'code') return denied('unsupported_response_type');
  const given = query.get('redirect_uri');
  if (!given || !URL.canParse(given)) return denied('redirect_uri_missing');
  const [back, portless] = [new URL(given), new URL(given)];
  portless.port = '';
  if (!behaviour.redirectUris.some((uri) => new URL(uri).href === portless.href)) {
    return denied('redirect_uri_mismatch');
  }
  if (behaviour.consent === 'deny') back.searchParams.set('error', 'access_denied');
  else {
    const code = randomUUID();
    service.codes.set(code, Date.now() + CODE_MS);
    back.searchParams.set('code', code);
  }
  back.searchParams.set('state', query.get('state') ?? '');
  return { status: 302, headers: { Location: back.href } };
}

/** A code and a refresh token work once. A JWT's signature is not checked. */
function grantToken(account: Account, request: Request): Answer {
  const { service, behaviour } = account;
  const form = new URLSearchParams(request.body.toString());
  if (
    form.get('client_id') !== CLIENT.clientId ||
    form.get('client_secret') !== CLIENT.clientSecret
  ) {
    return denied('invalid_client');
  }
  const grant = form.get('grant_type');
  const used = form.get(grant === 'refresh_token' ? 'refresh_token' : 'code') ?? '';
  if (grant === 'refresh_token') {
    const last = behaviour.refreshGrace ? service.lastRefresh : undefined;
    if (last?.used === used) return granted(account, last.accessToken, account.refreshToken);
    if (used !== account.refreshToken) return denied('invalid_grant');
  } else if (grant === 'authorization_code') {
    const endsAt = service.codes.get(used) ?? 0;
    service.codes.delete(used);
    if (Date.now() > endsAt) return denied('invalid_grant');
  }
  const accessToken = service.issueToken();
  service.tokenEnds.set(accessToken, Date.now() + TOKEN_SECONDS * 1000);
  if (grant !== 'refresh_token' && grant !== 'authorization_code')
    return granted(account, accessToken);
  account.refreshToken = randomUUID();
  service.lastRefresh = { used, accessToken };
  return granted(account, accessToken, account.refreshToken);
}

function granted({ behaviour }: Account, accessToken: string, refreshToken?: string): Answer {
  const json = {
    access_token: accessToken,
    expires_in: TOKEN_SECONDS,
    token_type: 'bearer',
    refresh_token: refreshToken,
    restricted_to: behaviour.restrictedTo.map((scope) => ({ scope })),
  };
  return { status: 200, json };
}

function denied(error: string): Answer {
  return { status: 400, json: { error, error_description: 'The grant is not valid' } };
}
