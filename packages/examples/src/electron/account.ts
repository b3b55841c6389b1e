import { existsSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { StorageAdapter, TokenStore } from '@cloud-sync/core';
import { DriveAdapter, signInToDrive } from '@cloud-sync/drive';
import { FolderAdapter } from '@cloud-sync/folder';
import { app, safeStorage, shell } from 'electron';

const file = join(app.getPath('userData'), 'sign-in');

/** Keeps the tokens under a key of the operating system's. */
export const tokenStore: TokenStore = {
  load: async () =>
    existsSync(file) ? safeStorage.decryptString(await readFile(file)) : undefined,
  async save(text) {
    await writeFile(`${file}.new`, safeStorage.encryptString(text), { mode: 0o600, flush: true });
    await rename(`${file}.new`, file);
  },
  clear: () => rm(file, { force: true }),
};

/** Google Drive if the app has an OAuth client, and otherwise a folder, which needs no account. */
export async function connect(): Promise<StorageAdapter> {
  const { NOTES_CLIENT_ID: clientId, NOTES_CLIENT_SECRET: clientSecret = '' } = process.env;
  if (!clientId) return new FolderAdapter({ path: join(app.getPath('userData'), 'remote') });
  const auth = await signInToDrive({
    clientId,
    clientSecret,
    scope: 'driveFile',
    tokenStore,
    openUrl: (url) => shell.openExternal(url),
  });
  return DriveAdapter.appFiles({ auth, folderName: 'Notes' });
}
