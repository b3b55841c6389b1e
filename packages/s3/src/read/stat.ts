import type { CallOptions, RemoteFileInfo } from '@cloud-sync/core';
import { hasCode } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import { hasStatus, isDeclined } from '../service/errors.js';
import type { ObjectHead } from '../service/transport.js';
import { keyDecoder } from '../service/xml.js';
import { isMarker } from '../tree/folder-markers.js';
import { noteHead } from '../tree/foreign-headers.js';
import { infoOf } from '../tree/metadata.js';

export async function stat(
  api: Api,
  path: string,
  options: CallOptions,
): Promise<RemoteFileInfo | null> {
  return fileOf(path, await lookUp(api, path, options), options);
}

/** The file that an object is, if it is one. */
export function fileOf(
  path: string,
  head: ObjectHead | null,
  { state }: CallOptions,
): RemoteFileInfo | null {
  return head && !isMarker(path, head, state) ? infoOf(path, head) : null;
}

/** Gives an object's headers, or null if there is no such object. */
export async function lookUp(
  api: Api,
  path: string,
  options: CallOptions,
): Promise<ObjectHead | null> {
  const head = await api.head(path, options).catch(async (error: unknown) => {
    if (hasCode(error, 'NOT_FOUND')) return null;
    if (!hasStatus(error, 400, 401, 403)) throw error;
    // The reply has no body to say why. A listing fails with the reason or renews stale
    // credentials, after which the HEAD may pass.
    return (await isAbsent(api, path, options, error)) ? null : api.head(path, options);
  });
  if (head && !isMarker(path, head)) await noteHead(path, head, options.state);
  return head;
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
