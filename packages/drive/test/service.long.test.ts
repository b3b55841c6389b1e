// Where Drive does something other than a plain file store would.
import { DriveAuthClient } from '@cloud-sync/drive';
import { automatedQueriesPage, refusal } from '@cloud-sync/drive-stand-in';
import { Device } from '@cloud-sync/scenarios';
import { describe, expect, test } from 'vitest';
import {
  adapterFor,
  bytes,
  failure,
  MiB,
  noise,
  setUp,
  sha256,
  sourceOf,
  startDrive,
  withDevice,
  withSynced,
} from './support.js';

describe('a query over several parents that answers for only some', () => {
  test.each([
    ['few folders, some children of each', 4, (name: string) => name.endsWith('a')],
    ['many folders, some of the folders', 52, (name: string) => /^1\d/.test(name)],
    ['many folders, both', 52, (name: string) => name.startsWith('7') || name.endsWith('a')],
  ])('%s: all are listed', async (_, folders, isOmitted) => {
    const { drive, adapter, put } = await setUp();
    for (let n = 0; n < folders; n++) for (const end of 'ab') put(`d${n}/${n}${end}`);
    drive.search.omitFromBatches = ({ name }) => isOmitted(name);
    expect((await adapter.listFiles()).size).toBe(2 * folders);
  });

  test('replaces no file on either side', async () => {
    const { drive, device, put, text, tree } = await withSynced(['d/k', 'e/k']);
    drive.changes.unlogged(() => put('d/a', 'theirs'));
    drive.search.omitFromBatches = () => true;
    await device.write('d/a', 'ours');
    const result = await device.sync({ onConflict: 'askUser' });
    expect(result).toMatchObject({ errors: [], unresolvedConflicts: [{ path: 'd/a' }] });
    expect([text('d/a'), await device.read('d/a')]).toEqual(['theirs', 'ours']);
    expect(tree()).toEqual(['d/', 'd/a', 'd/k', 'e/', 'e/k']);
  });
});

test.each(['feed', 'listing'])('an older file of the same name is a twin, by %s', async (way) => {
  const { drive, top, root, device, put, addFile } = await withDevice();
  const older = addFile(top, 'a', 'older');
  const synced = put('a', 'synced');
  await device.syncCleanly();
  older.parent = root.id;
  if (way === 'listing') drive.changes.expireTokens();
  await device.restart();
  expect(await device.syncCleanly()).toMatchObject({ changes: [], skipped: [{ path: 'a' }] });
  await device.write('a', 'edited');
  await device.syncCleanly();
  expect([synced.blob?.sha256, older.blob?.sha256]).toEqual([sha256('edited'), sha256('older')]);
});

test.each([
  ['sameRefusal', refusal(403, 'userRateLimitExceeded'), 'RATE_LIMITED'],
  ['notFound', refusal(429, 'rateLimitExceeded'), 'RATE_LIMITED'],
  ['sameRefusal', refusal(403, 'storageQuotaExceeded'), 'QUOTA_EXCEEDED'],
] as const)(
  'a session that is refused (%s, %#) gives way to a new one',
  async (after, reply, code) => {
    const { drive, connect, item } = await setUp();
    drive.uploads.afterRefusal = after;
    const content = noise(MiB);
    const sessions: string[] = [];
    const upload = (session?: string) =>
      connect().uploadStream('a', sourceOf(content), {
        session,
        saveSession: async (text) => void sessions.push(text),
      });
    drive.intercept('chunk', () => reply);
    expect((await failure(upload())).code).toBe(code);
    expect(sessions.at(-1), 'the saved session is dropped').not.toContain('upload_id');
    await upload(sessions[0]);
    expect([item('a').blob?.sha256, drive.count('open')]).toEqual([sha256(content), 2]);
  },
);

test('a run gets a large file past a rate limit on its session', async () => {
  const { drive, device, item } = await withDevice();
  await device.write('a', noise(5 * MiB));
  drive.intercept('chunk', () => refusal(403, 'userRateLimitExceeded'));
  await device.syncCleanly();
  expect(item('a').blob?.sha256).toBe(sha256(noise(5 * MiB)));
});

test.each(['fullDrive', 'driveFile', 'appData'] as const)(
  'in %s a new process makes no second sync folder while the search lags',
  async (scope) => {
    const drive = await startDrive();
    drive.search.freeze();
    const device = await Device.create({ connect: () => adapterFor(drive, scope) });
    for (const name of ['d/a', 'd/b']) {
      await device.write(name, name);
      expect((await device.syncCleanly()).filesUploaded).toBe(1);
      await device.restart();
    }
    expect(drive.count('create')).toBe(3);
  },
);

test('a service account is told the real cause and remedy', async () => {
  const drive = await startDrive();
  const adapter = adapterFor(drive, 'fullDrive', 'robot@project.iam.gserviceaccount.com');
  const { message } = await failure(adapter.uploadFile('a', bytes('a')));
  expect(message).toMatch(/service account has no storage.*shared drive/);
  expect(message).not.toContain('Free some space');
});

test.each([403, 429] as const)(
  'a %i page about automated queries is a rate limit',
  async (status) => {
    const { drive, adapter, put } = await setUp();
    put('a');
    for (const operation of ['list', 'download'] as const) {
      drive.intercept(operation, () => automatedQueriesPage(status));
      expect((await failure(adapter.downloadFile('a'))).code).toBe('RATE_LIMITED');
    }
  },
);

describe('a folder that we once pruned and that was restored', () => {
  test.each(['sync', 'pull'] as const)('stays trashed by the user, under %s', async (run) => {
    const { store, root, device, put, tree, localPaths } = await withSynced(['d/a', 'k1', 'k2']);
    await device.remove('d');
    await device.syncCleanly();
    const folder = store.children(root).find(({ name }) => name === 'd');
    if (!folder?.explicitlyTrashed) throw new Error('The folder was not pruned.');
    folder.explicitlyTrashed = false;
    put('d/b');
    await device[run]();
    folder.explicitlyTrashed = true;
    await device.restart();
    await device.syncCleanly();
    expect([tree(), await localPaths()]).toEqual([
      ['k1', 'k2'],
      ['k1', 'k2'],
    ]);
  });

  test('stays trashed if the first release marked it', async () => {
    const { connect, put, item, tree } = await setUp();
    put('d/a');
    const known = await connect().listFiles();
    Object.assign(item('d'), { explicitlyTrashed: true, properties: { cloudSyncPruned: 'true' } });
    expect([(await connect().listFiles({ known })).size, tree()]).toEqual([0, []]);
  });
});

test('a folder that another device pruned with our new file in it comes back', async () => {
  const { drive, connect, device, tree } = await withSynced(['d/a', 'k']);
  drive.search.freeze();
  await device.write('d/new', 'new');
  await device.syncCleanly();
  await connect().deleteFile('d/a');
  expect(tree()).toEqual(['k']);
  drive.search.catchUp();
  await device.pull();
  expect([tree(), await device.read('d/new')], 'pull never writes').toEqual([['k'], 'new']);
  await device.syncCleanly();
  expect(tree()).toEqual(['d/', 'd/new', 'k']);
});

test('a document named like a folder does not hold up that folder', async () => {
  const { store, root, device, text } = await withSynced(['photos/cat.jpg']);
  store.add(root, 'photos', { mimeType: 'application/vnd.google-apps.document' });
  await device.write('photos/dog.jpg', 'dog');
  expect((await device.syncCleanly()).skipped).toHaveLength(1);
  expect(text('photos/dog.jpg')).toBe('dog');
});

test("an edit keeps a file's type, properties and sharing", async () => {
  const { device, item } = await withSynced(['index.html']);
  const kept = { mimeType: 'text/html', properties: { tag: 'x' }, sharedWith: { ann: 'reader' } };
  Object.assign(item('index.html'), structuredClone(kept));
  await device.write('index.html', 'edited');
  await device.syncCleanly();
  expect(item('index.html')).toMatchObject({ ...kept, blob: { sha256: sha256('edited') } });
});

test('an equal file with no SHA-256 is matched by its MD5, and not downloaded', async () => {
  const { drive, device, put } = await withDevice();
  delete put('old', 'same').blob?.sha256;
  await device.write('old', 'same');
  expect([(await device.syncCleanly()).changes, drive.count('download')]).toEqual([[], 0]);
});

test('an overwritten edit is found whichever way the history is sorted', async () => {
  const { drive, adapter, put } = await setUp();
  drive.revisions.newestFirst = true;
  const expected = await adapter.uploadFile('a', bytes('base'));
  drive.intercept('upload', (serve) => (put('a', 'theirs'), serve()));
  const { message } = await failure(adapter.uploadFile('a', bytes('ours'), { expected }));
  expect(message).toContain('version history');
});

test('generated ids that have lapsed are replaced', async () => {
  const { drive, device, text } = await withDevice();
  await device.writeAll({ a: 'a', b: 'b' });
  drive.intercept('upload', (serve) => (drive.files.expireIds(), serve()), { skip: 1 });
  await device.syncCleanly({ concurrency: 1 });
  expect([text('a'), text('b')]).toEqual(['a', 'b']);
});

test.each([
  [new Error('net::ERR_INTERNET_DISCONNECTED'), 'NETWORK'],
  [new TypeError('fetch failed', { cause: { code: 'ENOTFOUND' } }), 'NETWORK'],
  [new Error('the keychain is locked'), 'AUTH_FAILED'],
])('a token function that throws "%s" is %s', async (thrown, code) => {
  const { connect } = await setUp();
  const auth = new DriveAuthClient(() => Promise.reject(thrown));
  expect((await failure(connect(auth).listFiles())).code).toBe(code);
});

test('of a file and a folder of one name, the synced one stays and the other is reported', async () => {
  const { root, device, addFile, localPaths } = await withSynced(['photos/cat.jpg']);
  addFile(root, 'photos', '');
  expect((await device.syncCleanly()).skipped).toMatchObject([{ path: 'photos' }]);
  expect(await localPaths()).toEqual(['photos/cat.jpg']);
});
