import { randomUUID } from 'node:crypto';
import type { Account, Route } from '../account.js';
import type { Answer, Request } from '../http.js';

export const TOKEN_PATH = '/oauth2/token';
export const CLIENT = { clientId: 'stand-in-client', clientSecret: 'stand-in-client-secret' };

export const userRoutes: Route[] = [
  { method: 'GET', template: '/users/me', host: 'api', handle: currentUser },
  { method: 'POST', template: TOKEN_PATH, host: 'api', handle: grantToken },
];

function currentUser({ userId }: Account): Answer {
  return { status: 200, json: { type: 'user', id: userId } };
}

/** A refresh token works once. A JWT's signature is not checked. */
function grantToken(account: Account, request: Request): Answer {
  const form = new URLSearchParams(request.body.toString());
  if (
    form.get('client_id') !== CLIENT.clientId ||
    form.get('client_secret') !== CLIENT.clientSecret
  ) {
    return denied('invalid_client');
  }
  const refreshes = form.get('grant_type') === 'refresh_token';
  if (refreshes && form.get('refresh_token') !== account.refreshToken)
    return denied('invalid_grant');
  if (refreshes) account.refreshToken = randomUUID();
  const json = {
    access_token: account.issueToken(),
    expires_in: 3600,
    token_type: 'bearer',
    refresh_token: refreshes ? account.refreshToken : undefined,
  };
  return { status: 200, json };
}

function denied(error: string): Answer {
  return { status: 400, json: { error, error_description: 'The grant is not valid' } };
}
