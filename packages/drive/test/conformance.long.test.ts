import { verifyAdapter } from '@cloud-sync/core/testing';
import { DriveAdapter, DriveAuthClient } from '@cloud-sync/drive';
import { expect, test } from 'vitest';
import { adapterFor, MiB, SCOPES, startDrive } from './support.js';

// Ragged pages start after two items, so few files go past the first page.
const THREE_PARTS = { manyFiles: 30, largeFileBytes: 16 * MiB + 123, feedLagMs: 10_000 };
const ONE_PART = { manyFiles: 30, largeFileBytes: 5 * MiB, feedLagMs: 10_000 };

test.each(SCOPES)('conforms in %s, with short and empty pages', async (scope) => {
  const drive = await startDrive();
  drive.search.ragged = true;
  const makeAdapter = () => adapterFor(drive, scope, crypto.randomUUID());
  await expect(verifyAdapter(makeAdapter, THREE_PARTS)).resolves.toBeUndefined();
});

test('conforms on a shared drive whose search shows nothing new', async () => {
  const drive = await startDrive();
  drive.search.freeze();
  const auth = new DriveAuthClient(drive.headers());
  const makeAdapter = () => {
    const driveId = drive.store.addSharedDrive('user').id;
    return DriveAdapter.userDrive({ auth, basePath: 'App', driveId, rootUrl: drive.rootUrl });
  };
  await expect(verifyAdapter(makeAdapter, ONE_PART)).resolves.toBeUndefined();
});

test('conforms in the app data folder itself, with no SHA-256 from Drive', async () => {
  const drive = await startDrive();
  drive.files.withoutSha256 = true;
  const makeAdapter = () => {
    const headers = drive.headers('drive.appdata', { account: crypto.randomUUID() });
    return DriveAdapter.appData({ auth: new DriveAuthClient(headers), rootUrl: drive.rootUrl });
  };
  await expect(verifyAdapter(makeAdapter, ONE_PART)).resolves.toBeUndefined();
});

test('conforms on the other side of what Google does not document', async () => {
  const drive = await startDrive();
  Object.assign(drive.search, { refusesMissingParents: true, normalisesNames: true });
  Object.assign(drive.changes, { namesDescendants: true, shortPages: 2 });
  Object.assign(drive.uploads, { canCancel: false, maxMultipartBytes: 5 * MiB });
  drive.search.omitFromBatches = () => true;
  drive.files.lateSha256 = true;
  drive.revisions.newestFirst = true;
  const makeAdapter = () => adapterFor(drive, 'fullDrive', crypto.randomUUID());
  await expect(verifyAdapter(makeAdapter, ONE_PART)).resolves.toBeUndefined();
});
