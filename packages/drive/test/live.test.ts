import { verifyAdapter } from '@cloud-sync/core/testing';
import { DriveAdapter, DriveAuthClient } from '@cloud-sync/drive';
import { drive as driveApi } from '@googleapis/drive';
import { describe, expect, onTestFinished, test } from 'vitest';

/** Runs against Google itself. Give an access token for each scope that is to be tried. */
const TOKENS = {
  userDrive: process.env.CLOUD_SYNC_DRIVE_TOKEN,
  appFiles: process.env.CLOUD_SYNC_DRIVE_FILE_TOKEN,
  appData: process.env.CLOUD_SYNC_DRIVE_APPDATA_TOKEN,
};

describe.each(['userDrive', 'appFiles', 'appData'] as const)('real Drive, %s', (factory) => {
  test.skipIf(!TOKENS[factory])('conforms', { timeout: 50 * 60_000 }, async () => {
    const headers = { Authorization: `Bearer ${TOKENS[factory]}` };
    const auth = new DriveAuthClient(headers);
    const base = `cloud-sync-live-${crypto.randomUUID()}`;
    onTestFinished(async () => {
      const { files } = driveApi('v3');
      const spaces = factory === 'appData' ? 'appDataFolder' : 'drive';
      const { data } = await files.list({ q: `name = '${base}'`, spaces }, { headers });
      for (const { id } of data.files ?? []) await files.delete({ fileId: id ?? '' }, { headers });
    });
    const makeAdapter = () => {
      const subPath = crypto.randomUUID();
      if (factory === 'userDrive') return DriveAdapter.userDrive({ auth, basePath: base, subPath });
      if (factory === 'appFiles') return DriveAdapter.appFiles({ auth, folderName: base, subPath });
      return DriveAdapter.appData({ auth, subPath: `${base}/${subPath}` });
    };
    // Drive takes about three writes a second, so a full page of files needs minutes.
    await expect(verifyAdapter(makeAdapter, { timeoutMs: 20 * 60_000 })).resolves.toBeUndefined();
  });
});
