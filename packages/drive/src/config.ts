import { PathValidator, SyncError } from '@cloud-sync/core';
import type { DriveAuth } from './auth/auth-client.js';
import type { DriveScope } from './auth/scope.js';

/** Options of `DriveAdapter.appData`, which the other factories share. */
export interface AppDataOptions {
  /** An OAuth2 client or a `DriveAuthClient`, with a token for the adapter's scope. */
  auth: DriveAuth;
  /** Folders below the base, such as `backups/2026`. */
  subPath?: string | null;
  /** Where the Drive API is served. Default: `https://www.googleapis.com/`. */
  rootUrl?: string;
}

/** Options of `DriveAdapter.appFiles`. */
export interface AppFilesOptions extends AppDataOptions {
  /** The name of the app's folder in My Drive. */
  folderName: string;
}

/** Options of `DriveAdapter.userDrive`. */
export interface UserDriveOptions extends AppDataOptions {
  /** A path from the top of the drive, such as `Apps/Notes`. */
  basePath: string;
  /** The id of a shared drive to use in place of My Drive. */
  driveId?: string;
}

/** Checked options. */
export interface Config {
  auth: DriveAuth;
  scope: DriveScope;
  folderPath: string;
  /** Ends in a slash. */
  rootUrl: string;
  driveId?: string;
}

const SHARED_OPTIONS = ['auth', 'subPath', 'rootUrl'];

export function userDriveConfig(options: UserDriveOptions): Config {
  const shared = checkShared('userDrive', options, ['basePath', 'driveId']);
  const { basePath, subPath, driveId } = options;
  if (driveId !== undefined && (typeof driveId !== 'string' || !/^[\w-]+$/.test(driveId))) {
    throw invalid("driveId is not an id. Copy the last segment of the shared drive's address.");
  }
  const folderPath = PathValidator.joinBasePath(basePath, subPath);
  return { ...shared, scope: 'fullDrive', folderPath, driveId };
}

export function appFilesConfig(options: AppFilesOptions): Config {
  const shared = checkShared('appFiles', options, ['folderName']);
  PathValidator.validateFolderName(options.folderName);
  const folderPath = PathValidator.joinBasePath(options.folderName, options.subPath);
  return { ...shared, scope: 'driveFile', folderPath };
}

export function appDataConfig(options: AppDataOptions): Config {
  const shared = checkShared('appData', options, []);
  PathValidator.validateSubPath(options.subPath);
  return { ...shared, scope: 'appData', folderPath: options.subPath ?? '' };
}

function checkShared(
  factory: string,
  options: AppDataOptions,
  own: readonly string[],
): Pick<Config, 'auth' | 'rootUrl'> {
  const names = [...own, ...SHARED_OPTIONS];
  const takes = `DriveAdapter.${factory} takes { ${names.join(', ')} }.`;
  if (typeof options !== 'object' || options === null) throw invalid(`No options given. ${takes}`);
  // A misspelt subPath would otherwise sync the folder above it.
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !names.includes(name))
      throw invalid(`${name} is no option. ${takes}`);
  }
  if (typeof options.auth?.getRequestHeaders !== 'function') {
    throw invalid('auth is no client. Give an OAuth2 client, or new DriveAuthClient(headers).');
  }
  return { auth: options.auth, rootUrl: checkRootUrl(options.rootUrl) };
}

function checkRootUrl(rootUrl = 'https://www.googleapis.com/'): string {
  const url = typeof rootUrl === 'string' && URL.canParse(rootUrl) ? new URL(rootUrl) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname) {
    throw invalid('rootUrl is not a plain http(s) address. Give one with no password or query.');
  }
  return url.href.endsWith('/') ? url.href : `${url.href}/`;
}

function invalid(message: string): SyncError {
  return new SyncError('INVALID_OPTION', message);
}
