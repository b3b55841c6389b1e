import { DriveAdapter, DriveAuthClient } from '@cloud-sync/drive';
import { expect, test } from 'vitest';
import { bytes, failure, setUp } from './support.js';

async function withOptions() {
  const world = await setUp();
  const shared = { auth: new DriveAuthClient(world.drive.headers()), rootUrl: world.drive.rootUrl };
  const userDrive = (options: object) => DriveAdapter.userDrive({ ...shared, ...options } as never);
  return { ...world, shared, userDrive };
}

test.each([
  [{ basePath: '/App/data/' }],
  [{ basePath: 'App/data', subPath: '' }],
  [{ basePath: 'App/', subPath: '/data/' }],
  [{ basePath: 'App/data', subPath: '/' }],
  [{ folderId: 'root', subPath: 'App/data' }],
])('%j has a plain meaning', async (options) => {
  const { adapter, userDrive } = await withOptions();
  expect(await userDrive(options).id()).toBe(await adapter.id());
});

test.each([
  'ID',
  ' ID\n',
  'ID?usp=sharing',
  'https://drive.google.com/drive/folders/ID',
  'https://drive.google.com/drive/u/1/folders/ID?usp=drive_link',
  'drive.google.com/open?id=ID',
])('folderId takes %j', async (typed) => {
  const { adapter, root, userDrive } = await withOptions();
  expect(await userDrive({ folderId: typed.replace('ID', root.id) }).id()).toBe(await adapter.id());
});

test("driveId takes a shared drive's address", async () => {
  const { store, userDrive } = await withOptions();
  const top = store.addSharedDrive('user');
  const driveId = `https://drive.google.com/drive/folders/${top.id}`;
  await userDrive({ basePath: 'A', driveId }).ensureFolder();
  expect(store.tree(top)).toEqual(['A/']);
});

test.each([
  [{ basePath: 'https://drive.google.com/drive/folders/1abc' }, /folderId/],
  [{ basePath: 'drive://Notes' }, /scheme/],
  [{ basePath: 'A', folderId: '1abc' }, /both/],
  [{ folderId: 'Apps/Notes' }, /neither an id/],
  [{ folderId: 'https://drive.google.com/file/d/1abc/view' }, /folder's address/],
  [{ folderId: '' }, /folderId/],
])('%j is refused at once', async (options, message) => {
  const { userDrive } = await withOptions();
  expect(() => userDrive(options)).toThrow(message);
});

test.each([
  ['My Drive/Notes', /leave it out/],
  ['~/Notes', /leave it out/],
  ['Shared drives/Team', /driveId/],
  ['Shared with me/Notes', /folderId/],
  ['Apps\\Notes', /backslash/],
  ['New/Notes\n', /line break/],
  ['"Notes"', /quotes/],
  ['1BxiMVs0XRA5nFMdKvBdBZjgmUUqptlbs', /folderId/],
])('basePath %j makes no folder, unless it exists', async (basePath, message) => {
  const { drive, store, top, userDrive } = await withOptions();
  for (const call of ['ensureFolder', 'id'] as const) {
    const error = await failure(userDrive({ basePath })[call]());
    expect([error.code, error.message]).toEqual(['INVALID_OPTION', expect.stringMatching(message)]);
  }
  expect(drive.count('create')).toBe(0);
  store.put(top, `${basePath}/a`, 'meant');
  expect(await userDrive({ basePath }).downloadFile('a')).toEqual(bytes('meant'));
});

test('a real id as basePath points to folderId, and a long name is just a name', async () => {
  const { store, top, userDrive } = await withOptions();
  const { id } = store.add(top, 'Notes', { id: '0AFoo-bar_0123456789' });
  expect((await failure(userDrive({ basePath: id }).ensureFolder())).message).toContain('folderId');
  const uuid = '1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed';
  await userDrive({ basePath: uuid }).ensureFolder();
  expect(store.find(top, uuid)).toBeDefined();
});

test('folderName and subPath are read in the same way', async () => {
  const { shared } = await withOptions();
  expect(DriveAdapter.appFiles({ ...shared, folderName: '/App/', subPath: '' }).folderPath).toBe(
    'App',
  );
  const adapter = DriveAdapter.appFiles({ ...shared, folderName: 'App', subPath: 'a\\b' });
  expect((await failure(adapter.ensureFolder())).message).toContain('backslash');
});

test('a folderId of a file, or of nothing, names the cause', async () => {
  const { put, userDrive } = await withOptions();
  expect((await failure(userDrive({ folderId: put('a').id }).ensureFolder())).message).toContain(
    'no folder',
  );
  expect((await failure(userDrive({ folderId: '1none' }).ensureFolder())).code).toBe(
    'REMOTE_NOT_FOUND',
  );
});

test('a sign-in that was not awaited is named', async () => {
  const { shared, userDrive } = await withOptions();
  expect(() => userDrive({ basePath: 'A', auth: Promise.resolve(shared.auth) })).toThrow(/Await/);
});
