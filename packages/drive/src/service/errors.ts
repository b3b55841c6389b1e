import { SyncError, type SyncErrorCode } from '@cloud-sync/core';
import { fieldOf, parseRetryAfter, toSyncError } from '@cloud-sync/core/kit';
import { type DriveScope, DriveScopeError } from '../auth/scope.js';

/** What a request is for. */
export interface Purpose {
  /** Completes "Could not …". */
  doing: string;
  path?: string;
}

/** A reply that is no success. */
export interface Refusal {
  status: number;
  body: unknown;
  retryAfter: string | null;
}

type Meaning = readonly [code: SyncErrorCode, remedy: string];

const SLOW_DOWN: Meaning = [
  'RATE_LIMITED',
  'Sync again later. Drive also answers so once 750 GB have been uploaded in a day.',
];
const SIGN_IN: Meaning = ['AUTH_FAILED', 'The token is expired or revoked: sign in again.'];
const SCOPE_REASON =
  /^(insufficientPermissions|insufficientScopes|ACCESS_TOKEN_SCOPE_INSUFFICIENT)$/;

/** Drive uses 403 for faults of every kind, so the reason comes before the status. */
const BY_REASON: ReadonlyArray<readonly [RegExp, Meaning]> = [
  [/^(userRateLimitExceeded|rateLimitExceeded|RATE_LIMIT_EXCEEDED)$/, SLOW_DOWN],
  [/^(storageQ|q)uotaExceeded$/, ['QUOTA_EXCEEDED', "Free some space, or empty Drive's trash."]],
  [/^dailyLimitExceeded$/, ['QUOTA_EXCEEDED', "Raise the project's daily cap, or wait a day."]],
  [/^downloadQuotaExceeded$/, ['LIMIT_EXCEEDED', 'Drive serves this file again within a day.']],
  [
    /^(numChildrenInNonRoot|myDriveHierarchyDepth|teamDriveFile|activeItemCreation)LimitExceeded$/,
    ['LIMIT_EXCEEDED', 'Drive takes no more items there: remove some, or use another folder.'],
  ],
  [
    /^(accessNotConfigured|SERVICE_DISABLED)$/,
    ['AUTH_FAILED', "Enable the Drive API in the OAuth client's Cloud project."],
  ],
  [
    /^cannotDownloadAbusiveFile$/,
    ['PERMISSION_DENIED', 'Google has flagged the file. If you trust it, download it in Drive.'],
  ],
];

/** Turns Drive's refusal into the error that tells the engine what to do. */
export function refusalError(refusal: Refusal, purpose: Purpose, scope: DriveScope): SyncError {
  const error = fieldOf(refusal.body, 'error');
  const reasons = [fieldOf(error, 'errors'), fieldOf(error, 'details')]
    .flatMap((entries): unknown[] => (Array.isArray(entries) ? entries : []))
    .map((entry) => fieldOf(entry, 'reason'))
    .filter((reason) => typeof reason === 'string');
  if (refusal.status === 403 && reasons.some((reason) => SCOPE_REASON.test(reason))) {
    return new DriveScopeError(scope);
  }
  const [code, remedy] =
    BY_REASON.find(([pattern]) => reasons.some((reason) => pattern.test(reason)))?.[1] ??
    meaningOf(refusal.status);
  const message = fieldOf(error, 'message');
  const words = typeof message === 'string' ? ` (${message.slice(0, 200).replace(/\.$/, '')})` : '';
  const answer = [refusal.status, ...reasons.slice(0, 1)].join(' ') + words;
  return new SyncError(code, `Could not ${purpose.doing}: Drive answered ${answer}. ${remedy}`, {
    path: purpose.path,
    retryAfterMs: parseRetryAfter(refusal.retryAfter),
  });
}

function meaningOf(status: number): Meaning {
  if (status === 401) return SIGN_IN;
  if (status === 403) return ['PERMISSION_DENIED', "Check this account's access in Drive."];
  if (status === 404) return ['NOT_FOUND', 'Check that it exists and is shared with this account.'];
  if (status === 408) return ['TIMEOUT', 'Check the connection.'];
  if (status === 429) return SLOW_DOWN;
  if (status >= 500) return ['UNAVAILABLE', 'Sync again later.'];
  return ['ADAPTER_ERROR', 'Check rootUrl and any proxy.'];
}

/**
 * Explains a failure to get a token. Nothing is quoted but the OAuth error code: Google's client
 * keeps the refresh token in its errors, and an app's own may hold anything.
 */
export function signInError(error: unknown): SyncError {
  if (error instanceof SyncError) return error;
  const response = fieldOf(error, 'response');
  const status = Number(fieldOf(response, 'status'));
  const { code } = toSyncError(error, 'get a token');
  if (code === 'NETWORK' || code === 'TIMEOUT' || status === 429 || status >= 500) {
    return new SyncError(
      response ? 'UNAVAILABLE' : code,
      'Could not get a token for Drive: the token service is out of reach. Check the connection.',
    );
  }
  const oauthCode = fieldOf(fieldOf(response, 'data'), 'error');
  const cause =
    typeof oauthCode === 'string' && /^[a-z_]+$/.test(oauthCode)
      ? `Google answered ${oauthCode}`
      : 'auth failed, or has no way to renew its token';
  return new SyncError('AUTH_FAILED', `Could not get a token for Drive: ${cause}. Sign in again.`);
}

/** For a success that is not in Drive's form, as from a captive portal. */
export function strangeReply({ doing, path }: Purpose): SyncError {
  return new SyncError(
    'UNAVAILABLE',
    `Could not ${doing}: the reply is not one that Drive gives. Check rootUrl and any proxy.`,
    { path },
  );
}

export function noSuchFile(path: string): SyncError {
  return new SyncError('NOT_FOUND', `There is no file "${path}" on Drive. Sync again.`, { path });
}

export function damaged(path: string): SyncError {
  return new SyncError(
    'CHECKSUM_MISMATCH',
    `The bytes of "${path}" that moved do not match what Drive holds. Sync again.`,
    { path },
  );
}
