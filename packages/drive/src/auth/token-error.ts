import { SyncError } from '@cloud-sync/core';
import { fieldOf, toSyncError } from '@cloud-sync/core/kit';

const WRONG_CLIENT = 'The client id or secret is wrong: copy both from the Google Cloud console.';
const REMEDIES: Readonly<Record<string, string>> = {
  invalid_client: WRONG_CLIENT,
  unauthorized_client: WRONG_CLIENT,
  deleted_client: 'The OAuth client was deleted: make a new one in the Google Cloud console.',
  invalid_grant:
    'The sign-in has expired or was revoked, as happens after 7 days to an app in Testing. Sign in again.',
};

/**
 * Explains a failure to get a token. Nothing is quoted but the OAuth error code: Google's client
 * keeps the refresh token in its errors, and an app's own may hold anything.
 */
export function tokenError(error: unknown): SyncError {
  if (error instanceof SyncError) return error;
  const status = fieldOf(error, 'response', 'status');
  const { code } = toSyncError(error, 'get a token');
  // Google's client gives a request that got no answer, as after a timeout, no code of its own.
  const isUnanswered = status === undefined && fieldOf(error, 'config', 'url') !== undefined;
  const isDown = status === 429 || Number(status) >= 500;
  if (code === 'NETWORK' || code === 'TIMEOUT' || isUnanswered || isDown) {
    return new SyncError(
      isDown ? 'UNAVAILABLE' : code === 'TIMEOUT' ? code : 'NETWORK',
      'Could not get a token for Drive: the token service is out of reach. Check the connection.',
    );
  }
  const oauthCode = oauthCodeOf(error);
  const cause = oauthCode
    ? `Google answered ${oauthCode}`
    : 'auth failed, or has no way to renew its token';
  const remedy = REMEDIES[oauthCode ?? ''] ?? 'Sign in again.';
  return new SyncError('AUTH_FAILED', `Could not get a token for Drive: ${cause}. ${remedy}`);
}

/** The `error` of the token service's answer, such as `invalid_grant`. */
export function oauthCodeOf(error: unknown): string | undefined {
  const code = fieldOf(error, 'response', 'data', 'error');
  return typeof code === 'string' && /^[a-z_]+$/.test(code) ? code : undefined;
}
