import { truncateSync } from 'node:fs';
import { DriveAuthClient, DriveScopeError } from '@cloud-sync/drive';
import { refusal } from '@cloud-sync/drive-stand-in';
import { Device, treeOf } from '@cloud-sync/scenarios';
import { expect, test } from 'vitest';
import { adapterFor, MiB, noise, setUp, sha256, startDrive, withDevice } from './support.js';

test('status creates no folder', async () => {
  const drive = await startDrive();
  const device = await Device.create({ connect: () => adapterFor(drive, 'driveFile') });
  await device.write('a/b', 'b');
  expect(await device.status()).toMatchObject({ localFiles: 1, remoteFiles: 0 });
  expect(drive.store.tree(drive.store.myDrive('user'))).toEqual([]);
});

test('partial listing: an omitted file or folder is not deleted locally', async () => {
  const { drive, device } = await withDevice();
  const files = { 'a/1': '1', 'a/sub/2': '2', 'b/3': '3', 'b/4': '4' };
  await device.writeAll(files);
  await device.syncCleanly();
  await device.restart();
  drive.search.omitFromBatches = ({ name }) => name === 'sub' || name === '3';
  expect((await device.syncCleanly()).changes).toEqual([]);
  expect(await device.tree()).toEqual(treeOf(files));
});

test('lagging search: a later process undoes nothing', async () => {
  const { drive, device, tree } = await withDevice();
  await device.writeAll({ edited: 'old', deleted: 'x', kept: 'k', 'a/moved': 'm' });
  await device.syncCleanly();
  drive.search.freeze();
  await device.writeAll({ edited: 'new', 'new/file': 'n' });
  await device.remove('deleted');
  await device.rename('a', 'b');
  await device.syncCleanly();
  await device.restart();
  expect((await device.syncCleanly()).changes).toEqual([]);
  expect(tree()).toEqual(['b/', 'b/moved', 'edited', 'kept', 'new/', 'new/file']);
});

test('lagging search: an edit that it hides still becomes a conflict', async () => {
  const { drive, device, put, text } = await withDevice();
  put('a', 'base');
  await device.syncCleanly();
  drive.search.freeze();
  put('a', 'theirs');
  await device.write('a', 'ours');
  const result = await device.sync({ onConflict: 'askUser' });
  expect(result).toMatchObject({ errors: [], unresolvedConflicts: [{ path: 'a' }] });
  expect([text('a'), await device.read('a')]).toEqual(['theirs', 'ours']);
});

test('Drive twins: the same one every run, and the twin is reported', async () => {
  const { device, root, addFile } = await withDevice();
  addFile(root, 'a', 'first');
  addFile(root, 'a', 'second');
  for (const downloads of [1, 0]) {
    const result = await device.syncCleanly();
    expect(result).toMatchObject({ filesDownloaded: downloads, skipped: [{ path: 'a' }] });
    expect(await device.read('a')).toBe('first');
    await device.restart();
  }
});

test('Google Docs: skipped with a reason, and spared by a mirror', async () => {
  const { device, store, put, item, tree } = await withDevice();
  put('d/extra');
  store.add(item('d'), 'Plan', { mimeType: 'application/vnd.google-apps.document' });
  await device.write('a', 'a');
  const { skipped } = await device.push({ deletes: 'mirror' });
  expect(skipped).toEqual([{ path: 'd/Plan', reason: expect.stringContaining('Google document') }]);
  expect(tree()).toEqual(['a', 'd/', 'd/Plan']);
});

test('a file with no SHA-256 is downloaded once, and not while it stays', async () => {
  const { drive, device, put } = await withDevice();
  delete put('old').blob?.sha256;
  await device.syncCleanly();
  await device.restart();
  await device.syncCleanly();
  expect([await device.read('old'), drive.count('download')]).toEqual(['old', 1]);
});

test("the Dart library's files arrive as nested ones, and are updated in place", async () => {
  const { device, root, addFile, store } = await withDevice('driveFile');
  const file = addFile(root, 'a/b.json', '{}');
  await device.syncCleanly();
  await device.write('a/b.json', '{"edited":true}');
  await device.syncCleanly();
  expect([store.children(root), file.blob?.sha256]).toEqual([[file], sha256('{"edited":true}')]);
});

test('a trashed sync folder is filled anew, and nothing local is deleted', async () => {
  const { device, root, store, top } = await withDevice();
  await device.write('only', 'copy');
  await device.syncCleanly();
  root.explicitlyTrashed = true;
  expect(await device.syncCleanly()).toMatchObject({ filesUploaded: 1, filesDeleted: 0 });
  expect(store.tree(top)).toEqual(['App/', 'App/data/', 'App/data/only']);
});

test('token expiry: one refresh, and the run goes on', async () => {
  const { drive, connect } = await setUp();
  let tokens = 0;
  const auth = new DriveAuthClient(async () => (tokens++, drive.headers()));
  const device = await Device.create({ connect: () => connect(auth) });
  for (let n = 0; n < 20; n++) await device.write(`${n}`, `${n}`);
  drive.intercept('upload', (serve) => (drive.tokens.expire(), serve()), { skip: 5 });
  expect((await device.syncCleanly({ retries: 0 })).filesUploaded).toBe(20);
  expect(tokens).toBe(2);
});

test('hang: a timeout, a retry, then an error', async () => {
  const { drive, device } = await withDevice();
  await device.write('a', 'a');
  drive.intercept('upload', () => 'hang', { times: Infinity });
  const { errors } = await device.sync({ retries: 1, stallTimeoutMs: 1000 });
  expect(errors).toMatchObject([{ path: 'a', code: 'TIMEOUT' }]);
  expect(drive.count('upload')).toBe(2);
});

test('source shrinks: the cut upload is never committed', async () => {
  const { drive, device, put, item } = await withDevice();
  put('a', 'before');
  await device.syncCleanly();
  await device.write('a', noise(9 * MiB));
  drive.intercept('chunk', (serve) => (truncateSync(device.pathOf('a'), 10), serve()));
  await device.sync();
  await device.syncCleanly();
  const { history, blob } = item('a');
  expect([...history, blob].map((version) => version?.bytes.length)).toEqual([6, 10]);
  expect(drive.uploads.open).toBe(0);
});

test('refused upload: an error for that file, which stays', async () => {
  const { device, put, item, tree } = await withDevice();
  put('locked/theirs');
  item('locked').readOnly = true;
  await device.writeAll({ 'locked/ours': 'ours', free: 'free' });
  const { errors } = await device.sync();
  expect(errors).toMatchObject([{ path: 'locked/ours', code: 'PERMISSION_DENIED' }]);
  expect(await device.read('locked/ours')).toBe('ours');
  expect(tree()).toEqual(['free', 'locked/', 'locked/theirs']);
});

test('write race: both check, both create; one wins and the other sees a conflict', async () => {
  const { drive, device, connect, text, tree } = await withDevice();
  const other = await Device.create({ connect: () => connect() });
  await device.write('a', 'late');
  await other.write('a', 'early');
  drive.intercept('upload', async (serve) => (await other.syncCleanly(), serve()));
  const { unresolvedConflicts } = await device.sync({ onConflict: 'askUser' });
  expect(unresolvedConflicts).toMatchObject([{ path: 'a' }]);
  expect([tree(), text('a'), await device.read('a')]).toEqual([['a'], 'early', 'late']);
});

test('write race: both check, both replace; the overwritten edit is kept and reported', async () => {
  const { drive, device, connect, put, item } = await withDevice();
  const other = await Device.create({ connect: () => connect() });
  put('a', 'base');
  await device.syncCleanly();
  await other.syncCleanly();
  await device.write('a', 'late');
  await other.write('a', 'early');
  drive.intercept('upload', async (serve) => (await other.syncCleanly(), serve()));
  const { errors } = await device.sync();
  expect(errors).toMatchObject([
    { path: 'a', message: expect.stringContaining('version history') },
  ]);
  expect(item('a').history.at(-1)).toMatchObject({ sha256: sha256('early'), keepForever: true });
  expect((await device.syncCleanly()).changes).toEqual([]);
});

test('a rate limit is waited out', async () => {
  const { drive, device } = await withDevice();
  await device.write('a', 'a');
  drive.intercept('upload', () => refusal(403, 'userRateLimitExceeded'));
  expect((await device.syncCleanly()).filesUploaded).toBe(1);
});

test('a full Drive, a revoked token and a wrong scope each stop the run', async () => {
  const { drive, device, connect } = await withDevice();
  await device.writeAll({ a: 'a', b: 'b' });
  drive.files.quotaBytes = 0;
  await expect(device.sync({ concurrency: 1 })).rejects.toMatchObject({ code: 'QUOTA_EXCEEDED' });
  expect(drive.count('upload')).toBe(1);
  drive.tokens.revoke();
  await expect(device.sync()).rejects.toMatchObject({ code: 'AUTH_FAILED' });
  await device.restart({
    connect: () => connect(new DriveAuthClient(drive.headers('drive.appdata'))),
  });
  await expect(device.sync()).rejects.toBeInstanceOf(DriveScopeError);
});
