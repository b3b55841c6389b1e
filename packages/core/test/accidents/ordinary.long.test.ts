import * as fs from 'node:fs';
import { remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { MANIFEST, numbered, setUp } from '../support.js';
import { each, join, MONDAY, onDisk, REMOTES, until, untilRemote, watch } from './support.js';

const FILES = numbered(12);

/** What programs that were written before the guards grew do every day, step by step. */
const HABITS: Record<string, Array<(device) => unknown>> = {
  'edits all its files': [(device) => onDisk(device, each(FILES, 'x'))],
  'renames all its files': [
    (device) => Promise.all(Object.keys(FILES).map((path) => device.rename(path, `d/${path}`))),
  ],
  'deletes its files a few at a time, to the last one': [
    (device) => onDisk(device, each(FILES, null, 6)),
    (device) => onDisk(device, each(['f6', 'f7', 'f8', 'f9', 'f10'], null)),
    (device) => onDisk(device, { f11: null }),
  ],
  'empties its few logs': [(device) => onDisk(device, each(FILES, '', 3))],
  'writes files with old dates': [(device) => device.write('f0', 'imported', MONDAY)],
  'removes its folder and has it refilled': [
    (device) => fs.rmSync(device.root, { recursive: true }),
  ],
  'clears its folder, state and all, and has it refilled': [
    (device) => onDisk(device, each(fs.readdirSync(device.root), null)),
  ],
  'removes the state': [(device) => onDisk(device, { [MANIFEST]: null, '.cloud-sync': null })],
};

describe.each(Object.entries(REMOTES))(
  'on %s, there is no refusal for a program that',
  (_, make) => {
    it.each(Object.entries(HABITS))('%s', async (_habit, steps) => {
      const { device, remote } = await setUp(FILES, await make());
      const other = await join(remote);
      for (const step of steps) {
        await step(device);
        await device.syncCleanly();
        await other.syncCleanly();
        const tree = await device.tree();
        expect([await remoteTree(remote), await other.tree()]).toEqual([tree, tree]);
      }
    });
  },
);

it('a watcher sends an edit of every file, and the delete of the last one', async () => {
  const { device, remote } = await setUp(FILES);
  const { results, errors, ran } = watch(device);
  await ran();
  onDisk(device, each(FILES, 'x'));
  await untilRemote(remote, each(FILES, 'x'));

  const single = await setUp({ last: '1' });
  await watch(single.device).ran();
  await single.device.remove('last');
  await untilRemote(single.remote, {});
  expect([...errors, ...results.flatMap((result) => result.errors)]).toEqual([]);
});

it('a watcher sends the deletes of a program that makes a file and removes the last', async () => {
  const { device, remote } = await setUp({ 'job 0': '0' });
  const { watcher, ran } = watch(device);
  await ran();
  for (let job = 1; job < 14; job++) {
    onDisk(device, { [`job ${job}`]: `${job}`, [`job ${job - 1}`]: null });
    await until(async () => expect(await remote.statFile(`job ${job}`)).not.toBeNull());
  }
  await until(async () => {
    if (watcher.state.heldDeletes.length === 0)
      expect(await remoteTree(remote)).toEqual({ 'job 13': '13' });
  });
  expect(watcher.state.heldDeletes).toEqual([]);
});
