// Each SDK is loaded only by the command that needs it.
import type { BoxAdapterOptions } from '@cloud-sync/box';
import { type SignInOptions, type StorageAdapter, SyncError } from '@cloud-sync/core';
import type { DriveSignIn } from '@cloud-sync/drive';
import { AccountFile, type Service } from './account-file.js';

export const SERVICE_NAMES: Record<Service, string> = { drive: 'Google Drive', box: 'Box' };

/** A variable such as `CLOUD_SYNC_BOX_CLIENT_ID`. An empty one is unset. */
export function settingOf(service: Service, name: string): string | undefined {
  return process.env[`CLOUD_SYNC_${service.toUpperCase()}_${name}`]?.trim() || undefined;
}

export const SIGN_IN = {
  async drive(options: SignInOptions): Promise<DriveSignIn> {
    const { signInToDrive } = await import('@cloud-sync/drive');
    const endpoints = {
      oauth2AuthBaseUrl: settingOf('drive', 'AUTH_URL'),
      oauth2TokenUrl: settingOf('drive', 'TOKEN_URL'),
    };
    // A narrower scope would hide the files that the user adds in the browser.
    return signInToDrive({ ...options, scope: 'fullDrive', endpoints });
  },

  async box(options: SignInOptions): Promise<BoxAdapterOptions['auth']> {
    const { signInToBox } = await import('@cloud-sync/box');
    return signInToBox({
      ...options,
      authorizeUrl: settingOf('box', 'AUTH_URL'),
      baseUrl: settingOf('box', 'API_URL'),
      uploadUrl: settingOf('box', 'UPLOAD_URL'),
    });
  },
};

export async function openDrive(
  place: { basePath: string } | { folderId: string },
  signal: AbortSignal,
): Promise<StorageAdapter> {
  const auth = await SIGN_IN.drive(await storedSignIn('drive', signal));
  const { DriveAdapter } = await import('@cloud-sync/drive');
  return DriveAdapter.userDrive({ ...place, auth, rootUrl: settingOf('drive', 'API_URL') });
}

export async function openBox(rootFolderId: string, signal: AbortSignal): Promise<StorageAdapter> {
  const auth = await SIGN_IN.box(await storedSignIn('box', signal));
  const { BoxAdapter } = await import('@cloud-sync/box');
  return new BoxAdapter({ config: { rootFolderId }, auth });
}

/** Options that use the stored tokens or fail, since a scheduled sync must not wait for a browser. */
async function storedSignIn(service: Service, signal: AbortSignal): Promise<SignInOptions> {
  const tokenStore = new AccountFile(service);
  const account = await tokenStore.read();
  const signedOut = new SyncError(
    'AUTH_FAILED',
    `You are not signed in to ${SERVICE_NAMES[service]}. Run "cloud-sync login ${service}".`,
  );
  if (!account?.tokens) throw signedOut;
  const refusal = new AbortController();
  return {
    clientId: account.clientId,
    clientSecret: account.clientSecret,
    tokenStore,
    openUrl: () => refusal.abort(signedOut),
    signal: AbortSignal.any([signal, refusal.signal]),
  };
}
