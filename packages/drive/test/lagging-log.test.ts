import { expect, test } from 'vitest';
import { withSynced } from './support.js';

test.each([
  ['before the log names its trashing', true],
  ['and the log never names its trashing', false],
])('new files arrive from a folder that is restored %s', async (_, isLogged) => {
  const { drive, device, put, item, localPaths } = await withSynced(['d/a', 'k']);
  const folder = item('d');
  drive.search.freeze();
  put('d/new');
  put('d/sub/new');
  const trash = () => void (folder.explicitlyTrashed = true);
  if (isLogged) trash();
  else drive.changes.unlogged(trash);
  // Their only entries say that they lie in the trash.
  drive.changes.freeze();
  folder.explicitlyTrashed = false;
  await device.syncCleanly();
  drive.changes.catchUp();
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/a', 'd/new', 'd/sub/new', 'k']);
});

test('a new file arrives if its folder is restored after the entry of the file was read', async () => {
  const { drive, device, put, item, localPaths } = await withSynced(['d/a', 'k']);
  const folder = item('d');
  put('d/new');
  drive.changes.unlogged(() => (folder.explicitlyTrashed = true));
  await device.syncCleanly();
  folder.explicitlyTrashed = false;
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/a', 'd/new', 'k']);
});

test('a new file arrives if its folder is restored between the looks at the two', async () => {
  const { drive, device, put, item, localPaths } = await withSynced(['d/a', 'k']);
  const folder = item('d');
  const file = put('d/new');
  drive.changes.unlogged(() => (folder.explicitlyTrashed = true));
  drive.intercept(
    'get',
    (serve) => {
      const reply = serve();
      if ((reply.body as { id?: string }).id === file.id) folder.explicitlyTrashed = false;
      return reply;
    },
    { times: Infinity },
  );
  await device.syncCleanly();
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/a', 'd/new', 'k']);
});
