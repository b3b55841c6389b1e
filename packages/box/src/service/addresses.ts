import { SyncError } from '@cloud-sync/core';

/** Where Box's API is. Both end in `/2.0`. */
export interface Addresses {
  baseUrl: string;
  uploadUrl: string;
}

/** Throws `INVALID_OPTION` unless `value` is a plain http(s) URL whose path has this `ending`. */
export function addressOf(option: string, value: unknown, ending = '/2.0'): string {
  const url = typeof value === 'string' && URL.canParse(value) ? new URL(value) : undefined;
  const path = url?.pathname.replace(/\/+$/, '');
  if (!url || !/^https?:$/.test(url.protocol) || !path?.endsWith(ending)) {
    const message = `${option} is not an API address. Give an http(s) URL that ends in ${ending}.`;
    throw new SyncError('INVALID_OPTION', message);
  }
  if (url.username || url.password || url.search || url.hash) {
    const message = `${option} has credentials, a query or a fragment. Remove them.`;
    throw new SyncError('INVALID_OPTION', message);
  }
  return url.origin + path;
}

/** Whether the token may go to a URL that a reply named: only to Box over TLS, or where it goes anyway. */
export function mayHoldToken(named: string, { baseUrl, uploadUrl }: Addresses): boolean {
  if (!URL.canParse(named)) return false;
  const { origin, protocol, hostname } = new URL(named);
  if (protocol === 'https:' && /\.(box\.net|box(cloud)?\.com)$/.test(hostname)) return true;
  return [baseUrl, uploadUrl].some((address) => new URL(address).origin === origin);
}
