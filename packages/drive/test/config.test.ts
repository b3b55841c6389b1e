import { inspect } from 'node:util';
import { DriveAdapter, DriveAuthClient, DriveScope } from '@cloud-sync/drive';
import { expect, test } from 'vitest';
import { adapterFor, bytes, failure, SCOPES, setUp, sourceOf, startDrive } from './support.js';

test('each factory has its scope and its folder layout', async () => {
  const drive = await startDrive();
  const shared = (scope: 'drive' | 'drive.file' | 'drive.appdata') => ({
    auth: new DriveAuthClient(drive.headers(scope)),
    rootUrl: drive.rootUrl,
  });
  const adapters = [
    DriveAdapter.userDrive({ ...shared('drive'), basePath: '.app/notes', subPath: 'plans' }),
    DriveAdapter.appFiles({ ...shared('drive.file'), folderName: 'MyApp', subPath: 'backups' }),
    DriveAdapter.appData({ ...shared('drive.appdata'), subPath: 'cache' }),
    DriveAdapter.appData(shared('drive.appdata')),
  ];
  expect(drive.requests).toEqual([]);
  expect(adapters.map(({ scope, folderPath }) => [scope, folderPath])).toEqual([
    [DriveScope.fullDrive, '.app/notes/plans'],
    [DriveScope.driveFile, 'MyApp/backups'],
    [DriveScope.appData, 'cache'],
    [DriveScope.appData, ''],
  ]);

  for (const adapter of adapters) await adapter.uploadFile('a.txt', bytes('a'));
  const filesIn = (top: Parameters<typeof drive.store.tree>[0]) =>
    drive.store.tree(top).filter((path) => !path.endsWith('/'));
  expect(filesIn(drive.store.myDrive('user'))).toEqual([
    '.app/notes/plans/a.txt',
    'MyApp/backups/a.txt',
  ]);
  expect(filesIn(drive.store.appData('user', 'app'))).toEqual(['a.txt', 'cache/a.txt']);
});

const good = {
  auth: new DriveAuthClient({ Authorization: 'Bearer x' }),
  rootUrl: 'http://127.0.0.1:1',
};

test.each([
  ['userDrive', { basePath: '../up' }, 'basePath'],
  ['userDrive', { basePath: '/' }, 'basePath'],
  ['userDrive', {}, 'basePath'],
  ['userDrive', { basePath: 'a', driveId: "x' or" }, 'driveId'],
  ['userDrive', { basePath: 'a', subpath: 'b' }, 'subpath'],
  ['appFiles', { folderName: 'a/b' }, 'folderName'],
  ['appFiles', { folderName: 'a', driveId: 'x' }, 'driveId'],
  ['appData', { subPath: 'a//b' }, 'subPath'],
  ['appData', { auth: 'a-token' }, 'auth'],
  ['appData', { auth: undefined }, 'auth'],
  ['appData', { rootUrl: '127.0.0.1' }, 'rootUrl'],
  ['appData', { rootUrl: 'http://me:pw@127.0.0.1/' }, 'rootUrl'],
] as const)('%s refuses %j', (factory, options, name) => {
  expect(() => DriveAdapter[factory]({ ...good, ...options } as never)).toThrow(
    expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringContaining(name) }),
  );
});

test.each([[{}], ['secret-token'], [{ Authorization: 'secret\ntoken' }]])(
  'DriveAuthClient refuses %j without quoting it',
  (headers) => {
    expect(() => new DriveAuthClient(headers as never)).toThrow(
      expect.objectContaining({
        code: 'INVALID_OPTION',
        message: expect.not.stringContaining('secret'),
      }),
    );
  },
);

test('printing an adapter or its auth shows no token', () => {
  const auth = new DriveAuthClient({ Authorization: 'Bearer secret-token' });
  const printed = inspect([auth, DriveAdapter.appData({ ...good, auth })], { depth: null });
  expect(printed).not.toContain('secret-token');
});

test.each(['', '../x', '/x', 'a//b', 'a/./b', '.cloud-sync/x', '_sync_manifest.json'])(
  'the path %j is refused before any request',
  async (path) => {
    const { drive, adapter } = await setUp();
    const errors = await Promise.all(
      [
        adapter.uploadFile(path, bytes('x')),
        adapter.uploadStream(path, sourceOf(bytes('x'))),
        adapter.downloadFile(path),
        adapter.downloadStream(path),
        adapter.statFile(path),
        adapter.deleteFile(path),
        adapter.moveFile('a', path),
        adapter.moveFile(path, 'a'),
      ].map(failure),
    );
    expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['INVALID_NAME']));
    expect(drive.requests).toEqual([]);
  },
);

test('naming counts the sync folder towards the depth limit', async () => {
  const { adapter } = await setUp();
  expect(adapter.naming.problemWith?.(`${'d/'.repeat(98)}f`)).toBeUndefined();
  expect(adapter.naming.problemWith?.(`${'d/'.repeat(99)}f`)).toContain('100');
});

test.each(SCOPES)('looking creates nothing in %s, and id tells accounts apart', async (scope) => {
  const drive = await startDrive();
  const [ann, bob] = [adapterFor(drive, scope, 'ann'), adapterFor(drive, scope, 'bob')];
  expect(await ann.id()).not.toBe(await bob.id());
  expect((await ann.listFiles()).size).toBe(0);
  expect(await ann.statFile('a/b')).toBeNull();
  await ann.deleteFile('a/b');
  expect(drive.count('create', 'update', 'upload')).toBe(0);

  await ann.ensureFolder();
  await bob.ensureFolder();
  expect(await ann.id()).not.toBe(await bob.id());
  expect(await ann.id()).toBe(await adapterFor(drive, scope, 'ann').id());
});

test('one folder is another remote in a scope that sees less of it', async () => {
  const { drive, adapter } = await setUp('fullDrive');
  expect(await adapter.id()).not.toBe(await adapterFor(drive, 'driveFile').id());
});

test('a shared drive that the account lacks is named', async () => {
  const drive = await startDrive();
  const driveId = drive.store.addSharedDrive('someone else').id;
  const auth = new DriveAuthClient(drive.headers());
  const adapter = DriveAdapter.userDrive({ auth, basePath: 'A', driveId, rootUrl: drive.rootUrl });
  expect(await failure(adapter.ensureFolder())).toMatchObject({
    code: 'REMOTE_NOT_FOUND',
    message: expect.stringContaining('driveId'),
  });
});

test('rootUrl keeps its path', async () => {
  const drive = await startDrive();
  const paths: string[] = [];
  drive.intercept('unknown', (serve, { path }) => (paths.push(path), serve()));
  const auth = new DriveAuthClient(drive.headers());
  const adapter = DriveAdapter.userDrive({ auth, basePath: 'A', rootUrl: `${drive.rootUrl}via` });
  expect((await failure(adapter.listFiles())).message).toContain('rootUrl');
  expect(paths).toEqual(['/via/drive/v3/files']);
});
