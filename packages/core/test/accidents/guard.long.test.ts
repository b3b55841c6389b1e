import { remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { numbered, setUp } from '../support.js';
import {
  codesOf,
  each,
  onDisk,
  onRemote,
  pathsOf,
  RECEIVING,
  REMOTES,
  runner,
  SENDING,
} from './support.js';

const FILES = numbered(22);
const PATHS = Object.keys(FILES);
const TWELVE = PATHS.slice(0, 12).sort();

/** The side that has the accident, how it is done, and what the other side holds. */
const SIDES = Object.entries({
  here: { ways: SENDING, change: ({ device }, files) => onDisk(device, files), other: remoteOf },
  'on the remote': {
    ways: RECEIVING,
    change: ({ remote }, files) => onRemote(remote, files),
    other: ({ device }) => device.tree(),
  },
});

function remoteOf({ remote }) {
  return remoteTree(remote);
}

describe.each(SIDES)('%s', (_side, { ways, change, other }) => {
  describe.each([
    ['deleted', null],
    ['cut to 0 bytes', ''],
  ])('most files are %s', (_harm, content) => {
    it.each(ways)('that is held on every run, and the rest goes on: %s', async (_, way) => {
      const world = await setUp(FILES);
      const run = await runner(world.device, way);
      await change(world, { ...each(TWELVE, content), added: 'new' });
      for (let round = 0; round < 2; round++) {
        const result = await run();
        expect([result.success, codesOf(result)]).toEqual([false, ['MASS_DELETE']]);
        expect(pathsOf(result.heldDeletes)).toEqual(TWELVE);
      }
      expect(await other(world)).toEqual({ ...FILES, added: 'new' });
    });

    it('an approval by list covers those paths alone', async () => {
      const world = await setUp(FILES);
      const { device } = world;
      await change(world, each(TWELVE, content));
      const shown = pathsOf((await device.sync()).heldDeletes);
      const later = PATHS.slice(12, 20).sort();
      await change(world, each(later, content));
      const result = await device.sync({ allowMassDelete: shown });
      expect([pathsOf(result.changes), pathsOf(result.heldDeletes)]).toEqual([TWELVE, later]);
      expect(pathsOf((await device.sync()).heldDeletes)).toEqual(later);
      expect(pathsOf((await device.syncCleanly({ allowMassDelete: true })).changes)).toEqual(later);
    });

    it('what is held stays held when new files outnumber it, until it is back', async () => {
      const world = await setUp(FILES);
      await change(world, each(TWELVE, content));
      await world.device.sync();
      await change(world, numbered(5, 'new'));
      await world.device.sync();
      await world.device.restart();
      expect(pathsOf((await world.device.status()).heldDeletes)).toEqual(TWELVE);
      await change(world, FILES);
      expect(await world.device.syncCleanly()).toMatchObject({ changes: [], heldDeletes: [] });
    });
  });

  it.each([
    { count: 10, of: 12, content: null, isHeld: false },
    { count: 11, of: 22, content: null, isHeld: false },
    { count: 11, of: 21, content: null, isHeld: true },
    { count: 2, of: 2, content: null, isHeld: true },
    { count: 1, of: 1, content: null, isHeld: false },
    { count: 10, of: 10, content: '', isHeld: false },
    { count: 11, of: 22, content: '', isHeld: false },
    { count: 11, of: 21, content: '', isHeld: true },
    { count: 12, of: 12, content: 'edited', isHeld: false },
  ])('$count of $of become $content: held is $isHeld', async ({ count, of, content, isHeld }) => {
    const world = await setUp(numbered(of));
    await change(world, each(PATHS, content, count));
    const { heldDeletes, changes } = await world.device.sync();
    expect([heldDeletes.length, changes.length]).toEqual(isHeld ? [count, 0] : [0, count]);
  });

  it('moving every file is no delete', async () => {
    const world = await setUp(FILES);
    const moved = Object.fromEntries(PATHS.map((path) => [`moved/${path}`, FILES[path]]));
    await change(world, { ...moved, ...each(PATHS, null) });
    expect((await world.device.syncCleanly()).filesMoved).toBe(22);
    expect(await other(world)).toEqual(moved);
  });

  it('an empty list, or one of other paths, approves nothing', async () => {
    const world = await setUp(FILES);
    await change(world, each(TWELVE, null));
    for (const allowMassDelete of [[], ['f21', 'no such file']]) {
      expect((await world.device.sync({ allowMassDelete })).heldDeletes).toHaveLength(12);
    }
  });
});

it('emptied files are held on an adapter that lists no sizes', async () => {
  const { device, remote } = await setUp(FILES, REMOTES['five methods']());
  await onRemote(remote, each(PATHS, ''));
  expect(codesOf(await device.sync())).toEqual(['MASS_DELETE']);
  expect(await device.tree()).toEqual(FILES);
});

it('new empty files are no loss, however many', async () => {
  const { device } = await setUp({ a: '1' });
  onDisk(device, each(PATHS, ''));
  expect((await device.syncCleanly()).filesUploaded).toBe(22);
});

it('a move does not carry off the files that the guard holds', async () => {
  const { device, remote } = await setUp({ ...numbered(13, 'd/'), keep: '1' });
  onDisk(device, { d: null, 'e/0': 'd/ 0' });
  expect((await device.sync()).heldDeletes).toHaveLength(12);
  const paths = Object.keys(await remoteTree(remote));
  expect(paths.filter((path) => path.startsWith('e/'))).toEqual(['e/0']);
  expect(paths).toHaveLength(14);
});

it('a list is matched in any Unicode form', async () => {
  const { device } = await setUp({ café: '1', thé: '2' });
  onDisk(device, { café: null, thé: null });
  const allowMassDelete = ['café', 'thé'].map((path) => path.normalize('NFD'));
  expect((await device.syncCleanly({ allowMassDelete })).filesDeleted).toBe(2);
});
