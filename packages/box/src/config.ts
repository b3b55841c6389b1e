import { SyncError } from '@cloud-sync/core';
import { fieldOf } from '@cloud-sync/core/kit';
import type { BoxClient } from 'box-node-sdk';
import type { BoxAuthClient } from './auth/auth-client.js';

/** Where in Box the files go. */
export interface BoxConfig {
  /** The id of an existing folder: the number that ends its web address. `'0'` is All Files. */
  rootFolderId: string;
  /** The API's address, ending in `/2.0`. Default: a `BoxClient`'s own, or Box's. */
  baseUrl?: string;
  /** The upload address, ending in `/2.0`. Default: a `BoxClient`'s own, or Box's. */
  uploadUrl?: string;
}

/** Options of `BoxAdapter`. */
export interface BoxAdapterOptions {
  /** Where in Box the files go. */
  config: BoxConfig;
  /** An access token, or a `box-node-sdk` client with OAuth, JWT or client credentials. */
  auth: BoxAuthClient | BoxClient;
}

/** A `BoxConfig` that is checked and has its defaults. */
export type Settings = Required<BoxConfig>;

/** Throws `INVALID_OPTION`, naming the option, unless all of them are usable. */
export function settingsOf(options: BoxAdapterOptions): Settings {
  const { config, auth } = options ?? {};
  if (typeof config !== 'object' || config === null) {
    throw invalid("config is missing. Give one such as { rootFolderId: '0' }");
  }
  if (typeof config.rootFolderId !== 'string' || !/^[\w-]+$/.test(config.rootFolderId)) {
    throw invalid(
      "config.rootFolderId is not a folder id. Give the number that ends the folder's web address, as a string, or '0' for All Files",
    );
  }
  if (!isBoxClient(auth) && typeof fieldOf(auth, 'getAccessToken') !== 'function') {
    throw invalid('auth is not a client. Give new BoxAuthClient({ accessToken }) or a BoxClient');
  }
  const defaults = isBoxClient(auth)
    ? auth.networkSession.baseUrls
    : { baseUrl: 'https://api.box.com', uploadUrl: 'https://upload.box.com/api' };
  return {
    rootFolderId: config.rootFolderId,
    baseUrl: addressOf('baseUrl', config.baseUrl ?? `${defaults.baseUrl}/2.0`),
    uploadUrl: addressOf('uploadUrl', config.uploadUrl ?? `${defaults.uploadUrl}/2.0`),
  };
}

/** Goes by shape, since an app's copy of the SDK may not be ours. */
export function isBoxClient(auth: unknown): auth is BoxClient {
  return (
    typeof fieldOf(auth, 'auth', 'retrieveAuthorizationHeader') === 'function' &&
    typeof fieldOf(auth, 'networkSession', 'withRetryStrategy') === 'function'
  );
}

function addressOf(option: string, value: unknown): string {
  const url = typeof value === 'string' && URL.canParse(value) ? new URL(value) : undefined;
  const path = url?.pathname.replace(/\/+$/, '');
  if (!url || !/^https?:$/.test(url.protocol) || !path?.endsWith('/2.0')) {
    throw invalid(`config.${option} is not an API address. Give an http(s) URL that ends in /2.0`);
  }
  if (url.username || url.password || url.search || url.hash) {
    throw invalid(`config.${option} has credentials, a query or a fragment. Remove them`);
  }
  return url.origin + path;
}

function invalid(message: string): SyncError {
  return new SyncError('INVALID_OPTION', `${message}.`);
}
