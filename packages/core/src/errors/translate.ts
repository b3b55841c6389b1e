import { fieldOf } from '../util/json.js';
import { SyncError, type SyncErrorCode } from './sync-error.js';

interface Meaning {
  code: SyncErrorCode;
  remedy: string;
  retryable?: boolean;
}

const IN_USE: Meaning = {
  code: 'IO_ERROR',
  remedy: 'It is in use by another program, or protected. Close it there, and sync again.',
  retryable: true,
};

const MEANINGS: ReadonlyArray<readonly [RegExp, Meaning]> = [
  [/^ENOENT$/, { code: 'NOT_FOUND', remedy: 'Check that it exists.' }],
  [/^(EACCES|EPERM|EROFS)$/, { code: 'PERMISSION_DENIED', remedy: 'Check its permissions.' }],
  [/^(ENOSPC|EDQUOT)$/, { code: 'DISK_FULL', remedy: 'Free some disk space and sync again.' }],
  [/^(ENAMETOOLONG|EILSEQ)$/, { code: 'INVALID_NAME', remedy: 'Rename it.' }],
  [/^EFBIG$/, { code: 'LIMIT_EXCEEDED', remedy: 'The disk takes no file of this size.' }],
  [/^(EMFILE|ENFILE|EAGAIN)$/, { code: 'IO_ERROR', remedy: 'Sync again.', retryable: true }],
  [
    /^(EIO|EISDIR|ENOTDIR|ELOOP|ENOTEMPTY|EEXIST)$/,
    { code: 'IO_ERROR', remedy: 'Check the disk.' },
  ],
  [
    /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$/,
    {
      code: 'NETWORK',
      remedy: "Check the server's certificate, or set NODE_EXTRA_CA_CERTS.",
      retryable: false,
    },
  ],
  [/TIMED_?OUT$|^UND_ERR_\w*TIMEOUT$/, { code: 'TIMEOUT', remedy: 'Check the connection.' }],
  [
    /^(ECONN\w+|ENOTFOUND|EAI_AGAIN|EPIPE|ENET\w+|EHOST\w+|UND_ERR_SOCKET|ERR_STREAM_PREMATURE_CLOSE|net::\w+)$/,
    { code: 'NETWORK', remedy: 'Check the connection and the address.' },
  ],
];

/** Chromium's codes for a failed connection, where Electron gives one without its `net::`. */
const BARE_CHROMIUM_CODE =
  /^ERR_(INTERNET_DISCONNECTED|TIMED_OUT|EMPTY_RESPONSE|(NETWORK|CONNECTION|NAME|ADDRESS|DNS|PROXY_CONNECTION|TUNNEL)_\w+)$/;

/**
 * Turns anything thrown into a `SyncError`, by Node's error code where it has one. `doing`
 * completes "Could not …". The original is not kept as `cause`, since it may hold a secret.
 */
export function toSyncError(error: unknown, doing: string, path?: string): SyncError {
  if (error instanceof SyncError) return error;
  const inner = fieldOf(error, 'cause');
  const systemCode =
    chromiumCodeOf(error) ??
    chromiumCodeOf(inner) ??
    systemCodeOf(error) ??
    systemCodeOf(inner) ??
    '';
  const known =
    isInUse(error) || isInUse(inner)
      ? IN_USE
      : MEANINGS.find(([codes]) => codes.test(systemCode))?.[1];
  const meaning = known ?? {
    code: 'ADAPTER_ERROR',
    remedy: 'Sync again; if it persists, check the adapter and its service.',
    // Nothing says that it is permanent, and each write is checked again before it is repeated.
    retryable: fieldOf(error, 'retryable') !== false,
  };
  const cause = (messageOf(error) || systemCode).replace(/\.$/, '');
  return new SyncError(meaning.code, `Could not ${doing}: ${cause}. ${meaning.remedy}`, {
    path,
    retryable: meaning.retryable,
  });
}

/** Like `toSyncError`, for a fault that came from the local store. */
export function toLocalError(error: unknown, doing: string, path?: string): SyncError {
  const fault = toSyncError(error, doing, path);
  if (fault === error || fault.code !== 'ADAPTER_ERROR') return fault;
  const message = `Could not ${doing}: ${messageOf(error)}. Check the disk.`;
  return new SyncError('IO_ERROR', message, { path, cause: error });
}

/** Whether a call on a file failed because another program has it open. */
export function isInUse(error: unknown): boolean {
  const code = systemCodeOf(error);
  if (code === 'EBUSY' || code === 'ETXTBSY') return true;
  // Windows gives these the same answer whether the file is open or the user lacks the right.
  const call = fieldOf(error, 'syscall');
  const changesName = call === 'rename' || call === 'unlink';
  return process.platform === 'win32' && changesName && (code === 'EPERM' || code === 'EACCES');
}

/** Node's code of an error, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  const code = fieldOf(error, 'code');
  return typeof code === 'string' ? code : undefined;
}

/** Electron's `net` module mostly names the fault in the message alone. */
function chromiumCodeOf(error: unknown): string | undefined {
  const code = systemCodeOf(error) ?? '';
  if (BARE_CHROMIUM_CODE.test(code)) return `net::${code}`;
  return /\bnet::ERR_[A-Z\d_]+/.exec(`${code} ${messageOf(error)}`)?.[0];
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  const message = fieldOf(error, 'message') ?? error;
  return typeof message === 'string' ? message : 'an error with no message';
}
