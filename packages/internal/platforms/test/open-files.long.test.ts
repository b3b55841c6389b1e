import { beforeRename, holdFile, isRenaming } from '../src/modelled-disk.js';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { twoDevices } from './support.js';

const IN_USE = { code: 'IO_ERROR', retryable: true, message: expect.stringContaining('in use') };

/** Holds a file until a call has been refused, and then does what its holder would. */
function holdBriefly(path, isExclusive = false, meanwhile = () => {}) {
  const hold = holdFile(path, isExclusive);
  const timer = setInterval(() => {
    if (hold.attempts === 0 || isRenaming()) return;
    clearInterval(timer);
    hold.release();
    meanwhile();
  }, 1);
  onTestFinished(() => clearInterval(timer));
  return hold;
}

it.each([
  ['a file that is replaced', 'edited', false],
  ['a file that is deleted', 'deleted', true],
  ['a file that is moved', 'moved', true],
  ['a file that is read', 'new', true],
  ['the manifest', '_sync_manifest.json', false],
  ['the rules', '.syncignore', true],
])('a short hold on %s is waited out', async (_, path, isExclusive) => {
  const { a, b, send } = await twoDevices({
    edited: '1',
    deleted: '2',
    moved: '3',
    '.syncignore': '',
  });
  await a.remove('deleted');
  await a.rename('moved', 'arrived');
  await send({ edited: '4' });
  await b.write('new', '5');
  const hold = holdBriefly(b.pathOf(path), isExclusive);
  await b.syncCleanly({ retries: 0 });
  expect(hold.attempts).toBeGreaterThan(0);
  expect(await b.tree()).toEqual({ ...(await a.tree()), new: '5' });
});

it.each([
  ['replaced', 'edited', false],
  ['deleted', 'deleted', true],
  ['moved', 'moved', true],
  ['read', 'new', true],
])('a short hold on a remote file that is %s is waited out', async (_, path, isExclusive) => {
  const { a, root, send } = await twoDevices({ edited: '1', deleted: '2', moved: '3' });
  await a.remove('deleted');
  await a.rename('moved', 'arrived');
  await a.write('edited', '4');
  fs.writeFileSync(join(root, 'new'), '5');
  const hold = holdBriefly(join(root, path), isExclusive);
  await a.syncCleanly({ retries: 0 });
  expect(hold.attempts).toBeGreaterThan(0);
  expect((await send({})).changes).toEqual([]);
  expect(await a.tree()).toEqual({ edited: '4', arrived: '3', new: '5' });
});

it('a short hold on a fresh download is waited out', async () => {
  const { b, send } = await twoDevices();
  await send({ a: 'a' });
  let hold;
  // The scanner opens it between its last write and its rename.
  beforeRename((from, to) => {
    if (to === b.pathOf('a')) hold ??= holdBriefly(from, true);
  });
  await b.syncCleanly({ retries: 0 });
  expect([hold.attempts > 0, await b.tree()]).toEqual([true, { a: 'a' }]);
});

it.each(['local', 'remote'])(
  'what the holder of a %s file writes meanwhile is kept',
  async (side) => {
    const { a, b, root, send } = await twoDevices({ note: 'old' });
    const file = side === 'local' ? b.pathOf('note') : join(root, 'note');
    if (side === 'local') await send({ note: 'synced edit' });
    else await a.write('note', 'synced edit');
    holdBriefly(file, false, () => fs.writeFileSync(file, "holder's edit"));
    const result = await (side === 'local' ? b : a).sync({ onConflict: 'askUser' });
    expect(result.unresolvedConflicts).toMatchObject([{ path: 'note' }]);
    expect(fs.readFileSync(file, 'utf8')).toBe("holder's edit");
  },
);

it('a long hold is a retryable fault of that file, on either side', async () => {
  const { b, root, send } = await twoDevices({ down: 'old', up: 'old' });
  await send({ down: 'new', other: 'new' });
  await b.write('up', 'new');
  const holds = [holdFile(b.pathOf('down')), holdFile(join(root, 'up'))];
  const { errors } = await b.sync({ retries: 0 });
  expect(errors).toMatchObject([IN_USE, IN_USE]);
  expect(await b.tree()).toEqual({ down: 'old', up: 'new', other: 'new' });
  for (const hold of holds) hold.release();
  expect(await b.syncCleanly()).toMatchObject({ filesDownloaded: 1, filesUploaded: 1 });
});
