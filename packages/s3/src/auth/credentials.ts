import { SyncError } from '@cloud-sync/core';
import { fieldOf, toSyncError } from '@cloud-sync/core/kit';

/** An access key, long-lived or temporary. */
export interface S3Credentials {
  /** The key's public half. */
  accessKeyId: string;
  /** The key's secret half. */
  secretAccessKey: string;
  /** Comes with temporary credentials. */
  sessionToken?: string;
  /** When temporary credentials end. A provider is asked again five minutes before. */
  expiration?: Date;
}

export type Provider = () => S3Credentials | Promise<S3Credentials>;

/** Libraries that wrap a failed connection often keep its code in their message alone. */
const OFFLINE_WORDS =
  /\b(ENOTFOUND|EAI_AGAIN|ECONN(REFUSED|RESET)|E(NET|HOST)UNREACH|ENETDOWN)\b|^(fetch failed|failed to fetch|network error|socket hang up)/i;
const DEEPEST_CAUSE = 5;

/**
 * Gives a copy without the white space that pasting or reading a file adds.
 * Gives undefined for anything that is no key.
 */
export function readCredentials(value: Partial<S3Credentials> | null): S3Credentials | undefined {
  const { accessKeyId: id, secretAccessKey: secret, expiration } = value ?? {};
  const token = value?.sessionToken ?? '';
  if (typeof id !== 'string' || typeof secret !== 'string' || typeof token !== 'string') {
    return undefined;
  }
  const credentials = {
    ...value,
    accessKeyId: id.trim(),
    // On MinIO a secret is any password, so a space at its edge may be meant.
    secretAccessKey: secret.replace(/^[\uFEFF\r\n]+|[\r\n]+$/g, ''),
    sessionToken: token.trim() || undefined,
    expiration: typeof expiration === 'string' ? new Date(expiration) : expiration,
  };
  const isUsable =
    /^\S+$/.test(credentials.accessKeyId) &&
    /\S/.test(secret) &&
    !/\s/.test(token.trim()) &&
    (expiration === undefined ||
      (credentials.expiration instanceof Date && !Number.isNaN(credentials.expiration.getTime())));
  return isUsable ? credentials : undefined;
}

/** Keeps a provider's own error, which may hold a secret, from reaching a result or a log. */
export function guarded(provider: Provider): () => Promise<S3Credentials> {
  return async (...context) => {
    let given: S3Credentials;
    try {
      given = await provider(...context);
    } catch (error) {
      throw (
        outageOf(error) ??
        new SyncError('AUTH_FAILED', 'The credentials provider failed. Check it, or log in again.')
      );
    }
    const credentials = readCredentials(given);
    if (credentials) return credentials;
    throw new SyncError(
      'AUTH_FAILED',
      'The credentials provider must give { accessKeyId, secretAccessKey }, and any expiration as a Date.',
    );
  };
}

/** The fault to report if credentials could not be fetched for now, so that signing in is no cure. */
export function outageOf(error: unknown, depth = 0): SyncError | undefined {
  if (!error || depth > DEEPEST_CAUSE) return undefined;
  const { code } = toSyncError(error, 'get credentials');
  const advice = 'The credentials provider could not connect. Check the connection.';
  if (code === 'TIMEOUT' || fieldOf(error, 'name') === 'TimeoutError') {
    return new SyncError('TIMEOUT', advice);
  }
  const message = fieldOf(error, 'message') ?? error;
  if (code === 'NETWORK' || (typeof message === 'string' && OFFLINE_WORDS.test(message))) {
    return new SyncError('NETWORK', advice);
  }
  if (code === 'UNAVAILABLE' || code === 'RATE_LIMITED') {
    return new SyncError(code, 'The credentials provider is busy or down. Sync again later.');
  }
  return [fieldOf(error, 'cause'), fieldOf(error, 'errors')]
    .flat()
    .map((inner) => outageOf(inner, depth + 1))
    .find(Boolean);
}
