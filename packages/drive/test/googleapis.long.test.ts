import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DriveAdapter } from '@cloud-sync/drive';
import { google } from 'googleapis';
import { expect, test } from 'vitest';
import { bytes, startDrive } from './support.js';

test('an OAuth2 client of the full googleapis package works, and is refreshed', async () => {
  const drive = await startDrive();
  const tokens = drive.tokens.issue({ account: 'user', app: 'app', scopes: ['drive.file'] });
  const auth = new google.auth.OAuth2({ endpoints: { oauth2TokenUrl: drive.tokenUrl } });
  auth.setCredentials({ access_token: tokens.accessToken, refresh_token: tokens.refreshToken });
  const adapter = DriveAdapter.appFiles({ auth, folderName: 'App', rootUrl: drive.rootUrl });

  await adapter.uploadFile('a/b.txt', bytes('content'));
  drive.tokens.expire();
  expect(await adapter.downloadFile('a/b.txt')).toEqual(bytes('content'));
  expect(drive.tokens.refreshes).toBe(1);
});

test("the clients of googleapis fit the adapter's types", async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = fileURLToPath(new URL('types', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [tsc, '-p', project]).catch(
    (failed: { stdout: string; message: string }) => ({ stdout: failed.stdout || failed.message }),
  );
  expect(stdout).toBe('');
});
