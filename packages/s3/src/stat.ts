import type { CallOptions, RemoteFileInfo } from '@cloud-sync/core';
import { hasCode } from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { hasStatus, isDeclined } from './errors.js';
import { infoOf } from './metadata.js';
import { keyDecoder } from './pages.js';

export async function stat(
  api: Api,
  path: string,
  options: CallOptions,
): Promise<RemoteFileInfo | null> {
  const head = await headOrNull(api, path, options, () => api.head(path, options));
  return head && infoOf(path, head);
}

/** Runs a HEAD request, and gives null if there is no such file. */
export async function headOrNull<T>(
  api: Api,
  path: string,
  options: CallOptions,
  head: () => Promise<T>,
): Promise<T | null> {
  try {
    return await head();
  } catch (error) {
    if (hasCode(error, 'NOT_FOUND')) return null;
    if (!hasStatus(error, 400, 401, 403)) throw error;
    // The reply has no body to say why. A listing fails with the reason or renews stale
    // credentials, after which the HEAD may pass.
    if (await isAbsent(api, path, options, error)) return null;
    return head();
  }
}

/**
 * Asks by listing. AWS answers 403, not 404, for a missing key if the credentials may list only a
 * prefix. Throws `refusal` if they may not list this either.
 */
export async function isAbsent(
  api: Api,
  path: string,
  options: CallOptions,
  refusal: unknown,
): Promise<boolean> {
  const key = api.prefix + path;
  // A key sorts before every other key that it is a prefix of.
  const page = await api.list({ Prefix: key, MaxKeys: 1 }, options).catch((error: unknown) => {
    throw isDeclined(error) ? refusal : error;
  });
  const first = page.Contents?.[0]?.Key;
  return first === undefined ? !page.IsTruncated : keyDecoder(page)(first) !== key;
}
