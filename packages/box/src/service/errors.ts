import { SyncError, type SyncErrorCode } from '@cloud-sync/core';
import { fieldOf, parseRetryAfter, toSyncError } from '@cloud-sync/core/kit';
import { textOf } from './json.js';

/** What a request is for, in the words that an error needs. */
export interface Purpose {
  /** Completes "Could not …". */
  doing: string;
  path?: string;
}

/** An answer from Box, or from whatever stands in between. */
export interface Reply {
  status: number;
  headers: Readonly<Record<string, string | undefined>>;
  /** The body, if it is JSON. */
  data: unknown;
}

type Meaning = readonly [code: SyncErrorCode, remedy: string];

const BUSY: Meaning = ['UNAVAILABLE', 'Box is busy; sync again later.'];
const BAD_NAME: Meaning = ['INVALID_NAME', 'Rename it.'];
const DAMAGED: Meaning = ['CHECKSUM_MISMATCH', 'The content was damaged on its way; sync again.'];
const TOO_LARGE: Meaning = ['LIMIT_EXCEEDED', "It is larger than the account's plan allows."];
const NO_SCOPE: Meaning = [
  'INSUFFICIENT_SCOPE',
  'Give the app the scope to write all files and folders, and authorise it again.',
];

const BY_CODE = new Map<string, Meaning>([
  ['insufficient_scope', NO_SCOPE],
  ['storage_limit_exceeded', ['QUOTA_EXCEEDED', 'Free some space in Box, whose trash counts too.']],
  ['file_size_limit_exceeded', TOO_LARGE],
  ['item_name_invalid', BAD_NAME],
  ['item_name_too_long', BAD_NAME],
  ['item_name_in_use', ['REMOTE_CHANGED', 'Something else took the name; sync again.']],
  ['bad_digest', DAMAGED],
  [
    'terms_of_service_required',
    ['PERMISSION_DENIED', 'Open it in Box and accept the terms of service.'],
  ],
  [
    'cannot_make_collaborated_subfolder_private',
    ['PERMISSION_DENIED', 'Ask its owner to move it.'],
  ],
  ['name_temporarily_reserved', BUSY],
  ['operation_blocked_temporary', BUSY],
  ['parts_mismatch', BUSY],
]);

const BY_STATUS = new Map<number, Meaning>([
  [202, BUSY],
  [401, ['AUTH_FAILED', 'Sign in again, or give a new access token.']],
  [403, ['PERMISSION_DENIED', 'Check your role in that Box folder, and any lock on the item.']],
  [408, ['TIMEOUT', 'Check the connection.']],
  [412, ['REMOTE_CHANGED', 'It changed during the run; sync again.']],
  [413, TOO_LARGE],
  [429, ['RATE_LIMITED', 'Box asks for fewer requests; sync again later.']],
]);

/** Box's name for what went wrong, such as `item_name_in_use`. */
export function codeOf(reply: Reply): string | undefined {
  return textOf(reply.data, 'code');
}

/** True if Box itself says that the item is missing or in the trash. A proxy's 404 proves nothing. */
export function isGone(reply: Reply): boolean {
  return reply.status === 404 && codeOf(reply) !== undefined;
}

export function isSuccess(reply: Reply): boolean {
  return reply.status >= 200 && reply.status < 300 && reply.status !== 202;
}

/** Gives a successful reply's data, and throws for any other. */
export function dataOf(reply: Reply, purpose: Purpose): unknown {
  if (isSuccess(reply)) return reply.data;
  throw refusal(reply, purpose);
}

/** The error for a reply that is no success. */
export function refusal(reply: Reply, { doing, path }: Purpose): SyncError {
  const [code, remedy] = meaningOf(reply);
  const message = textOf(reply.data, 'message')?.slice(0, 200).replace(/\.$/, '');
  const answer = [reply.status, codeOf(reply), message && `(${message})`].filter(Boolean).join(' ');
  return new SyncError(code, `Could not ${doing}: Box answered ${answer}. ${remedy}`, {
    path,
    retryAfterMs: parseRetryAfter(reply.headers['retry-after']),
  });
}

function meaningOf(reply: Reply): Meaning {
  if (isGone(reply)) return ['NOT_FOUND', 'Check that it exists and is shared with this account.'];
  if (reply.headers['www-authenticate']?.includes('insufficient_scope')) return NO_SCOPE;
  const known = BY_CODE.get(codeOf(reply) ?? '') ?? BY_STATUS.get(reply.status);
  if (known) return known;
  return reply.status >= 500 ? BUSY : ['ADAPTER_ERROR', 'Check baseUrl, uploadUrl and any proxy.'];
}

/** The error for a success that lacks what Box documents. */
export function unreadable({ doing, path }: Purpose): SyncError {
  return new SyncError(
    'UNAVAILABLE',
    `Could not ${doing}: the reply is not what Box's API gives. Check baseUrl, uploadUrl and any proxy.`,
    { path },
  );
}

/** The error for a failed connection. The SDK keeps Node's error in the field `error`. */
export function connectionFault(error: unknown, { doing, path }: Purpose): SyncError {
  return toSyncError(fieldOf(error, 'error') ?? error, doing, path);
}

export function rootMissing(rootFolderId: string): SyncError {
  const remedy = /^\d+$/.test(rootFolderId)
    ? 'Check config.rootFolderId.'
    : "config.rootFolderId takes no name: give the number that ends the folder's web address.";
  return new SyncError(
    'REMOTE_NOT_FOUND',
    `The Box folder ${rootFolderId} is missing, in the trash or not shared with this account. ${remedy}`,
  );
}

export function fileMissing(path: string): SyncError {
  return new SyncError('NOT_FOUND', `"${path}" is not in the Box folder. List it again.`, { path });
}

/** The error for something that Box no longer shows, with no sign that it was deleted. */
export function outOfReach(path: string): SyncError {
  return new SyncError(
    'PERMISSION_DENIED',
    `Box no longer shows "${path}", and has no record of a delete, so it may no longer be shared with you. The local copy stays. Ask its owner for access, or rename the local copy to upload it anew.`,
    { path },
  );
}

/** The error for a path that leads to two folders. */
export function namesakes(path: string): SyncError {
  return new SyncError(
    'INVALID_NAME',
    `Box has two folders named "${path}", which may be shared with different people. Rename one of them in Box.`,
    { path },
  );
}

export function damaged(path: string): SyncError {
  return new SyncError(
    'CHECKSUM_MISMATCH',
    `The bytes of "${path}" that moved do not match the length and SHA-1 that Box has. Sync again.`,
    { path },
  );
}

export function badName(path: string, problem: string): SyncError {
  return new SyncError('INVALID_NAME', `"${path}" can't be used in Box: ${problem}. Rename it.`, {
    path,
  });
}

/** The error for a write that would land on something else of the same name. */
export function nameTaken(path: string, by: string): SyncError {
  return new SyncError(
    'INVALID_NAME',
    `"${path}" can't be stored, because ${by} has that name in Box, which ignores case. Rename one of them.`,
    { path },
  );
}
