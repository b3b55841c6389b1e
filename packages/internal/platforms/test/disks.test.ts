import { modelDisk } from '../src/modelled-disk.js';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { Device, remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { twoDevices } from './support.js';

const LONG_AGO = new Date('2020-02-02T02:02:02Z');

it('a read-only file takes an edit on either side, and stays read-only', async () => {
  modelDisk({ guardsReadOnly: true });
  const { b, root, send } = await twoDevices({ note: 'old' });
  const files = [join(root, 'note'), b.pathOf('note')];
  for (const file of files) fs.chmodSync(file, 0o444);
  await send({ note: 'new' });
  await b.syncCleanly();
  for (const file of files) {
    expect([fs.readFileSync(file, 'utf8'), fs.statSync(file).mode & 0o222]).toEqual(['new', 0]);
  }
});

it("syncs where the system's realpath fails", async () => {
  const { b, send } = await twoDevices();
  modelDisk({ lacksRealpath: true });
  await send({ 'x/note': 'text' });
  await b.syncCleanly();
  expect(await b.tree()).toEqual({ 'x/note': 'text' });
});

it.skipIf(process.platform === 'darwin')('Maße.txt and Masse.txt both sync', async () => {
  modelDisk({ foldsCase: true });
  const files = { 'Maße.txt': 'sizes', 'Masse.txt': 'mass', 'sıra/a': 'row', 'sira/a': 'must' };
  const { b } = await twoDevices(files);
  expect([await b.tree(), (await b.syncCleanly()).skipped]).toEqual([files, []]);
});

it("what systems keep at a disk's root stays there, on either side", async () => {
  const own = [
    '$RECYCLE.BIN/S-1/x',
    'System Volume Information/x',
    '.Trashes/501/x',
    '.fseventsd/x',
    '._note',
  ];
  const { a, b, root, remote } = await twoDevices({
    ...Object.fromEntries(own.map((path) => [path, ''])),
    note: '',
  });
  expect(await remoteTree(remote.connect())).toEqual({ note: '' });
  for (const name of ['$RECYCLE.BIN', '._note']) fs.renameSync(a.pathOf(name), join(root, name));
  expect([(await b.syncCleanly()).changes, await b.tree()]).toEqual([[], { note: '' }]);
});

describe.each(['zero', 'mtime'])('where the change time is %s, as on FAT', (changeTime) => {
  const editUnseen = (file) => {
    fs.writeFileSync(file, 'odd');
    fs.utimesSync(file, LONG_AGO, LONG_AGO);
  };

  it.each([
    ['local', 'edit'],
    ['local', 'delete'],
    ['remote', 'edit'],
    ['remote', 'delete'],
  ])("a %s edit that keeps size and date survives the other side's %s", async (side, change) => {
    modelDisk({ changeTime });
    const { a, b, root } = await twoDevices({ other: '' });
    await a.write('note', 'old', LONG_AGO);
    for (const device of [a, b, a, b]) await device.syncCleanly();
    await (change === 'edit' ? a.write('note', 'newer') : a.remove('note'));
    if (side === 'local') await a.syncCleanly();
    const [file, device] = side === 'local' ? [b.pathOf('note'), b] : [join(root, 'note'), a];
    editUnseen(file);
    const result = await device.sync({ onConflict: 'askUser' });
    expect(fs.readFileSync(file, 'utf8')).toBe('odd');
    expect(result.errors).toEqual([]);
    expect(result.unresolvedConflicts).toHaveLength(change === 'edit' ? 1 : 0);
  });
});

it('a remote file on FAT comes down though its remembered hash is out of date', async () => {
  modelDisk({ changeTime: 'zero' });
  const { a, root } = await twoDevices({ other: '' });
  await a.write('note', 'old', LONG_AGO);
  await a.syncCleanly();
  fs.writeFileSync(join(root, 'note'), 'odd');
  fs.utimesSync(join(root, 'note'), LONG_AGO, LONG_AGO);
  await a.remove('note');
  expect((await a.pull()).errors).toEqual([]);
  expect(await a.read('note')).toBe('odd');
});

it.each(['local', 'remote'])('a %s file that iCloud has evicted is unknown', async (side) => {
  const { a, b, root } = await twoDevices({ 'x/a.pdf': 'pdf', other: '' });
  const folder = join(side === 'local' ? a.root : root, 'x');
  fs.rmSync(join(folder, 'a.pdf'));
  fs.writeFileSync(join(folder, '.a.pdf.icloud'), 'stub');
  for (const deletes of ['tracked', 'mirror']) {
    const result = await (deletes === 'tracked'
      ? a.sync()
      : a[side === 'local' ? 'push' : 'pull']({ deletes }));
    expect(result).toMatchObject({
      changes: [],
      skipped: [{ path: 'x/a.pdf', reason: expect.stringContaining('iCloud') }],
    });
  }
  await b.syncCleanly();
  expect([await b.tree(), fs.readdirSync(folder)]).toEqual([
    { 'x/a.pdf': 'pdf', other: '' },
    ['.a.pdf.icloud'],
  ]);
});

it.each([
  ['A.txt', 'a.txt'],
  ['Docs/a', 'docs/a'],
  ['x/Docs/A', 'x/docs/a'],
])('a rename from %s to %s holds on a disk that takes it for no change', async (from, to) => {
  modelDisk({ foldsCase: true, ignoresRespelling: true });
  const adapter = new MemoryAdapter();
  const device = await Device.create({ connect: () => adapter });
  await device.writeAll({ [from]: 'text', other: '' });
  await device.syncCleanly();
  await adapter.moveFile(from, to);
  await device.syncCleanly();
  expect((await device.syncCleanly()).changes).toEqual([]);
  expect(await device.tree()).toEqual({ [to]: 'text', other: '' });
});
