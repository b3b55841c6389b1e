import * as fs from 'node:fs';
import { join } from 'node:path';
import { sha256Of } from '@cloud-sync/core/kit';
import { Device, remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { expect, it } from 'vitest';
import { FolderAdapter } from '../src/index.js';
import { plant } from './helpers.js';

const FILES = { a: 'a', b: 'b', c: 'c' };
const at = (path) => ({ connect: () => new FolderAdapter({ path }) });

/** A device that has synced with a folder on the disk at `media/one`. */
async function synced() {
  const media = await tempFolder();
  const [one, two] = [join(media, 'one'), join(media, 'two')];
  const device = await Device.create(at(one));
  await device.writeAll(FILES);
  await device.syncCleanly();
  return { device, one, two };
}

it.each([
  ['is gone', undefined],
  ['leaves a bare mount point', {}],
  ['leaves a mount point with a stray file', { NOT_MOUNTED: '' }],
])('a disk that %s is never filled, and is the same remote when it is back', async (_, left) => {
  const { device, one, two } = await synced();
  fs.renameSync(one, two);
  if (left) fs.mkdirSync(one);
  await plant(one, left ?? {});
  await device.restart();
  for (const call of ['sync', 'push', 'pull', 'status']) {
    await expect(device[call]()).rejects.toMatchObject({
      code: 'REMOTE_NOT_FOUND',
      message: expect.stringContaining('To start over'),
    });
  }
  expect(fs.existsSync(one) && fs.readdirSync(one)).toEqual(left ? Object.keys(left) : false);
  fs.rmSync(one, { recursive: true, force: true });
  fs.renameSync(two, one);
  expect((await device.syncCleanly()).changes).toEqual([]);
});

it('starting over as the message says uploads everything, and deletes nothing', async () => {
  const { device, one } = await synced();
  fs.rmSync(one, { recursive: true });
  const { message } = await device.sync().catch((error) => error);
  await device.remove(/delete "(.+)" in the local folder/.exec(message)[1]);
  expect(await device.syncCleanly()).toMatchObject({ filesUploaded: 3, filesDeleted: 0 });
});

it('a disk at another mount point has the same base', async () => {
  const { device, one, two } = await synced();
  fs.renameSync(one, two);
  fs.rmSync(join(two, 'a'));
  await device.remove('b');
  await device.restart(at(two));
  expect(await device.syncCleanly()).toMatchObject({
    filesDeleted: 2,
    filesUploaded: 0,
    filesDownloaded: 0,
  });
});

it.each([
  ['beside it', false],
  ['where it used to be', true],
])('an older copy of the remote %s is another remote', async (_, tradesPlaces) => {
  const { device, one, two } = await synced();
  fs.cpSync(one, two, { recursive: true });
  await device.write('later', 'later');
  await device.syncCleanly();
  fs.renameSync(one, `${one}-moved`);
  if (tradesPlaces) fs.renameSync(two, one);
  await device.restart(at(tradesPlaces ? `${one}-moved` : two));
  await device.syncCleanly();
  await device.restart(at(tradesPlaces ? one : two));
  await device.syncCleanly();
  expect(await remoteTree(device.spy.adapter)).toEqual({ ...FILES, later: 'later' });
});

it('a remote that has lost only its marker is merged with', async () => {
  const { device, one } = await synced();
  for (const name of ['.cloud-sync', 'a']) fs.rmSync(join(one, name), { recursive: true });
  expect(await device.syncCleanly()).toMatchObject({ filesUploaded: 1, filesDeleted: 0 });
});

it('pull leaves a directory unmarked, and its base holds once a sync marks it', async () => {
  const path = await tempFolder();
  await plant(path, FILES);
  const device = await Device.create(at(path));
  await device.pull();
  expect(fs.readdirSync(path)).toEqual(['a', 'b', 'c']);
  await device.remove('a');
  expect(await device.syncCleanly()).toMatchObject({ filesDeleted: 1, filesDownloaded: 0 });
});

it('gives a remote the id that the first release did, so that its base carries over', async () => {
  const path = await tempFolder();
  await plant(path, { '.cloud-sync/remote/marker': 'text\n' });
  const id = await new FolderAdapter({ path }).id({ roots: new Map() });
  expect(id).toBe(`folder:${path}#${sha256Of('text\n').slice(0, 32)}`);
});

it('runs that are each cancelled after 15 reads add up', async () => {
  const { device, one } = await synced();
  const files = (text) =>
    Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`f${n}`, `${text} ${n}`]));
  await device.writeAll(files('old'));
  await device.syncCleanly();
  await plant(one, files('new'));
  let isDone = false;
  for (let runs = 0; runs < 6 && !isDone; runs++) {
    const run = new AbortController();
    const adapter = new FolderAdapter({ path: one });
    let reads = 0;
    for (const method of ['statFile', 'downloadStream']) {
      const read = adapter[method].bind(adapter);
      adapter[method] = (...args) => (++reads > 15 && run.abort(), read(...args));
    }
    await device.restart({ connect: () => adapter });
    isDone = await device.sync({ signal: run.signal, concurrency: 2 }).then(Boolean, () => false);
  }
  expect(await device.tree()).toEqual({ ...FILES, ...files('new') });
});
