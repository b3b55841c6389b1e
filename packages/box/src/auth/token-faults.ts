import { SyncError } from '@cloud-sync/core';
import { fieldOf } from '@cloud-sync/core/kit';
import { connectionFault, refusal } from '../service/errors.js';
import { countOf, textOf } from '../service/json.js';

const PURPOSE = { doing: 'get a Box access token' };

const CAUSES = new Map([
  [
    'invalid_client',
    "the client id or secret is wrong (invalid_client). Copy both from the app's page in Box's developer console.",
  ],
  [
    'invalid_grant',
    "the sign-in has expired, was revoked or was used on another device (invalid_grant). Sign in again; with JWT, check this machine's clock.",
  ],
  [
    'unauthorized_client',
    'the app may not sign in this way (unauthorized_client). Check its type, and that an admin has authorised it.',
  ],
]);

/** OAuth's name for why Box refused a token request. */
export function oauthCodeOf(error: unknown): string | undefined {
  const code = textOf(error, 'responseInfo', 'body', 'error');
  return code && /^[a-z_]{1,40}$/.test(code) ? code : undefined;
}

/** The error for a failure to get a token. It quotes no free text, which may hold a secret. */
export function tokenFault(error: unknown): SyncError {
  if (error instanceof SyncError) return error;
  const status = countOf(error, 'responseInfo', 'statusCode') ?? 0;
  if (status === 429 || status >= 500) {
    const headers = { 'retry-after': textOf(error, 'responseInfo', 'headers', 'retry-after') };
    return refusal({ status, headers, data: undefined }, PURPOSE);
  }
  // The SDK wraps a timeout and an error page that is not JSON just as it does a failed connection.
  const unreachable = status === 0 && fieldOf(error, 'error') instanceof Error;
  if (unreachable || ['NETWORK', 'TIMEOUT'].includes(connectionFault(error, PURPOSE).code)) {
    return new SyncError(
      'NETWORK',
      `Could not ${PURPOSE.doing}: the token service gave no usable reply. Check the connection.`,
    );
  }
  const code = oauthCodeOf(error);
  const cause = code
    ? (CAUSES.get(code) ?? `Box answered ${code}. Check the app's settings in Box.`)
    : 'the credentials gave none. Sign in again, or give a new access token.';
  return new SyncError('AUTH_FAILED', `Could not ${PURPOSE.doing}: ${cause}`);
}
