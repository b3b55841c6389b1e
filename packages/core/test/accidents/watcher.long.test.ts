import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { fiveMethodsOnly, remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it, onTestFinished } from 'vitest';
import { gate, MiB, numbered, setUp } from '../support.js';
import {
  each,
  never,
  onDisk,
  onRemote,
  pathsOf,
  SENDING,
  until,
  untilLocal,
  untilRemote,
  wallClock,
  watch,
} from './support.js';

const SAVED = { note: 'saved' };
const untilOnRemote = (remote, files) =>
  until(async () => expect(await remoteTree(remote)).toMatchObject(files));

describe('a burst of deletes is judged as a whole, however long it takes', () => {
  const FILES = numbered(60);
  const DOOMED = Object.keys(FILES).slice(0, 50);
  const untilHeld = (watcher) => until(() => expect(watcher.state.heldDeletes).toHaveLength(50));

  async function slowly(change) {
    for (const path of DOOMED) {
      await change(path);
      await sleep(50);
    }
  }

  it.each(SENDING.slice(1))('on default timing: %s', async (_, { watched: _watched, ...way }) => {
    const { device, remote } = await setUp(FILES);
    const { watcher, ran } = watch(device, { ...way, debounceMs: undefined });
    await ran();
    await slowly((path) => device.remove(path));
    await untilHeld(watcher);
    expect(await remoteTree(remote)).toEqual(FILES);
  });

  it('with polls and saves in its midst, which still go', async () => {
    const { device, remote } = await setUp(FILES);
    const { watcher, ran } = watch(device, { debounceMs: undefined, pollIntervalMs: 300 });
    await ran();
    await slowly((path) => onDisk(device, { [path]: null, ...(path === 'f5' && SAVED) }));
    await untilHeld(watcher);
    await untilRemote(remote, { ...FILES, ...SAVED });
  });

  it('when the files are emptied', async () => {
    const { device, remote } = await setUp(FILES);
    const { watcher, ran } = watch(device, { debounceMs: undefined });
    await ran();
    await slowly((path) => device.write(path, ''));
    await untilHeld(watcher);
    expect(await remoteTree(remote)).toEqual(FILES);
  });

  it('when it happens on the remote', async () => {
    const { device, remote } = await setUp(FILES);
    const { watcher, ran } = watch(device, { debounceMs: undefined, pollIntervalMs: 200 });
    await ran();
    // A single delete is no burst yet, so this one begins with two.
    await onRemote(remote, each(DOOMED, null, 2));
    await slowly((path) => remote.deleteFile(path));
    await untilHeld(watcher);
    expect(await device.tree()).toEqual(FILES);
  });

  it('and a few deletes on the remote arrive with no further poll', async () => {
    const { device, remote } = await setUp(numbered(9), new MemoryAdapter({ wakesWatchers: true }));
    await watch(device).ran();
    await onRemote(remote, each(DOOMED, null, 3));
    await untilLocal(device, await remoteTree(remote));
  });

  it('when the watcher is stopped in its midst', async () => {
    const { device, remote } = await setUp(FILES);
    const { watcher, ran } = watch(device, { debounceMs: undefined });
    await ran();
    await slowly(async (path) => {
      await device.remove(path);
      if (path === 'f25') await watcher.stop();
    });
    expect((await device.sync()).heldDeletes).toHaveLength(50);
    expect(await remoteTree(remote)).toEqual(FILES);
  });

  it('and one that stays small goes through when it ends', async () => {
    const { device, remote } = await setUp(numbered(120));
    await watch(device, { debounceMs: undefined }).ran();
    await slowly((path) => device.remove(path));
    await untilRemote(remote, await device.tree());
  });
});

describe('a save is not a delete', () => {
  it.each([
    ['polls', { pollIntervalMs: 20 }],
    ['another save', {}],
    ['push with mirror', { direction: 'push', deletes: 'mirror', pollIntervalMs: 20 }],
  ])('a name that is free for 250 ms, beside %s, is one upload', async (_, options) => {
    const { device, remote } = await setUp({ note: 'old', other: '1' });
    await watch(device, { debounceMs: 1500, ...options }).ran();
    await device.write('other', '2');
    await sleep(1400);
    await device.remove('note');
    await sleep(250);
    await device.write('note', 'saved');
    await untilRemote(remote, { ...SAVED, other: '2' });
    expect(device.spy.writes()).toEqual(['note', 'other']);
  });

  it('an editor that sets the old file aside meanwhile moves nothing', async () => {
    const { device, remote } = await setUp({ note: 'old', other: '1' });
    await watch(device, { debounceMs: 1500, pollIntervalMs: 20 }).ran();
    await device.rename('note', 'note.bak');
    await sleep(250);
    onDisk(device, { ...SAVED, 'note.bak': null });
    await untilRemote(remote, { ...SAVED, other: '1' });
    expect(device.spy.writes()).toEqual(['note']);
  });

  it('a folder that is removed and made again is no delete, and is still watched', async () => {
    const { device, remote } = await setUp({ 'out/a': '1', 'out/b': '2', other: '3' });
    await watch(device, { debounceMs: 1000 }).ran();
    await device.remove('out');
    await sleep(250);
    onDisk(device, { 'out/a': 'built', 'out/b': '2' });
    await untilOnRemote(remote, { 'out/a': 'built' });
    await device.write('out/b', 'later');
    await untilOnRemote(remote, { 'out/b': 'later' });
    expect(device.spy.writes()).toEqual(['out/a', 'out/b']);
  });
});

it('a log that never rests goes up once every poll, each time as a true prefix', async () => {
  const { device, remote } = await setUp({ log: '' });
  const writer = setInterval(() => fs.appendFileSync(device.pathOf('log'), 'x'), 20);
  onTestFinished(() => clearInterval(writer));
  const started = performance.now();
  const { results, errors } = watch(device, { debounceMs: 500, pollIntervalMs: 600 });
  const versions = new Set<string>();
  await until(async () => {
    versions.add(Buffer.from(await remote.downloadFile('log')).toString());
    expect(versions.size).toBeGreaterThan(4);
  });
  const polls = (performance.now() - started) / 600;
  expect(results.filter((result) => result.filesUploaded).length).toBeLessThanOrEqual(polls + 1);
  expect([[...versions].join('').replaceAll('x', ''), errors]).toEqual(['', []]);
});

describe('nothing waits in line', () => {
  /** Each starts something that does not end by itself, and gives the watcher's options. */
  const OBSTACLES: Record<string, (world, reached: () => void) => Promise<object>> = {
    async 'a long upload'({ device }, reached) {
      await device.write('film', Buffer.alloc(5 * MiB));
      device.spy.once('before', ['uploadStream'], () => (reached(), never()));
      return { stallTimeoutMs: 600_000 };
    },
    async 'as many long uploads as run at once'({ device }, reached) {
      onDisk(device, each(['film 1', 'film 2', 'film 3'], Buffer.alloc(5 * MiB)));
      device.spy.before = ({ method }) => method === 'uploadStream' && (reached(), never());
      return { stallTimeoutMs: 600_000, concurrency: 2 };
    },
    async 'a long download'({ device, remote }, reached) {
      await onRemote(remote, { film: Buffer.alloc(5 * MiB) });
      device.spy.once('before', ['downloadStream'], () => (reached(), never()));
      return { stallTimeoutMs: 600_000 };
    },
    async 'a file that keeps timing out'({ device }, reached) {
      await device.write('cursed', '1');
      device.spy.before = ({ path }) => path === 'cursed' && (reached(), never());
      return { stallTimeoutMs: 20_000 };
    },
    async 'an open question'({ device, remote }, reached) {
      await device.write('argued', 'mine');
      await onRemote(remote, { argued: 'theirs' });
      return { onConflict: () => (reached(), never()) };
    },
  };

  it.each(Object.entries(OBSTACLES))('behind %s', async (_, obstruct) => {
    const world = await setUp({ note: 'old', doomed: '1', other: '2' });
    const { device, remote } = world;
    const reached = gate();
    const { watcher } = watch(device, {
      pollIntervalMs: 100,
      ...(await obstruct(world, reached.open)),
    });
    await reached.opened;
    for (const note of ['saved', 'saved again']) {
      await device.write('note', note);
      await untilOnRemote(remote, { note });
    }
    await device.remove('doomed');
    await until(async () => expect(await remote.statFile('doomed')).toBeNull());
    await onRemote(remote, { other: 'theirs' });
    await until(async () => expect(await device.read('other')).toBe('theirs'));
    await watcher.stop();
  });

  it('a long upload is not started over for a save, and its own later edit follows it', async () => {
    const { device, remote } = await setUp({ note: 'old' });
    const [reached, finish] = [gate(), gate()];
    device.spy.once('before', ['uploadFile'], () => (reached.open(), finish.opened));
    await device.write('slow', 'first');
    watch(device);
    await reached.opened;
    onDisk(device, { slow: 'second', ...SAVED });
    await untilRemote(remote, SAVED);
    expect(device.spy.writes()).toEqual(['note', 'slow']);
    finish.open();
    await untilRemote(remote, { ...SAVED, slow: 'second' });
  });

  it('a question is asked once, and its late answer is applied', async () => {
    const { device, remote } = await setUp({ argued: 'base', note: 'old' });
    await device.write('argued', 'mine');
    await onRemote(remote, { argued: 'theirs' });
    const answer = gate();
    let questions = 0;
    const onConflict = () => (questions++, answer.opened.then(() => 'useRemote'));
    watch(device, { onConflict, pollIntervalMs: 30 });
    await until(() => expect(questions).toBe(1));
    onDisk(device, SAVED);
    await untilOnRemote(remote, SAVED);
    answer.open();
    await untilLocal(device, { argued: 'theirs', ...SAVED });
    expect([questions, await device.trash()]).toEqual([1, ['mine']]);
  });
});

it("a rename's old name stays while a poll tries its failed upload again", async () => {
  const remote = fiveMethodsOnly(new MemoryAdapter());
  const { device } = await setUp({ old: 'moved', other: '1' }, remote);
  await device.rename('old', 'new');
  await device.write('other', '2');
  const [retried, finish] = [gate(), gate()];
  let tries = 0;
  device.spy.before = ({ method, path }) => {
    if (method !== 'uploadFile') return undefined;
    // This keeps the first run going until a poll has taken over the new name.
    if (path === 'other') return retried.opened;
    if (++tries === 1) throw new SyncError('PERMISSION_DENIED', 'The name is not allowed.');
    retried.open();
    return finish.opened;
  };
  const { results, ran } = watch(device, { pollIntervalMs: 30 });
  await until(() => expect(results.flatMap(({ changes }) => pathsOf(changes))).toContain('other'));
  await ran(results.length + 5);
  expect(await remoteTree(remote)).toEqual({ old: 'moved', other: '2' });
  finish.open();
  await untilRemote(remote, { new: 'moved', other: '2' });
});

it('the event loop turns while 5,000 trashed files expire', async () => {
  const setClock = wallClock();
  const { device } = await setUp({ a: '1' });
  const shelf = `.cloud-sync/trash/${new Date().toISOString().replaceAll(':', '-')}`;
  onDisk(device, numbered(5000, `${shelf}/`));
  // Samples are spread over the files, so that any order of removal passes through a mixed state.
  const samples = Array.from({ length: 50 }, (_, n) => device.pathOf(`${shelf}/${n * 100}`));
  const counts = new Set<number>();
  const sample = () => {
    counts.add(samples.filter((path) => fs.existsSync(path)).length);
    turn = setImmediate(sample);
  };
  let turn = setImmediate(sample);
  onTestFinished(() => clearImmediate(turn));
  for (const day of [0, 31, 33]) {
    setClock({ day });
    await device.syncCleanly();
  }
  expect(await device.trash()).toEqual([]);
  expect(counts.size).toBeGreaterThan(2);
});
