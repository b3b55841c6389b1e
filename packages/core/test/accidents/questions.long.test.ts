// A watcher's runs overlap, so the run that meets an answer need not be the one that asked.
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { fiveMethodsOnly, remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { gate, setUp } from '../support.js';
import { never, onRemote, until, untilLocal, untilRemote, watch } from './support.js';

/** A watcher whose first question is open. Later questions get no answer. */
async function askedAbout(files = {}) {
  const { device, remote } = await setUp({ argued: 'base', ...files });
  await device.write('argued', 'mine');
  await onRemote(remote, { argued: 'theirs' });
  const questions: any[] = [];
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const onConflict = (conflict) => (questions.push(conflict) === 1 ? answered : never());
  const watching = watch(device, { onConflict, pollIntervalMs: 30, retries: 0 });
  const untilAsked = (count) => until(() => expect(questions).toHaveLength(count));
  await untilAsked(1);
  return { ...watching, device, remote, questions, answer, untilAsked };
}

/** Waits until the conflict is settled or asked about again, and gives the number of questions. */
async function questionsInTheEnd({ device, remote, questions }) {
  await until(async () => {
    if (questions.length === 1) expect(await device.tree()).toEqual(await remoteTree(remote));
  });
  return questions.length;
}

const contentsOf = async (device) => Object.values<string>(await device.tree()).sort();

describe('an answer is not asked for again', () => {
  it.each([
    ['useRemote', ['2', 'theirs']],
    ['useLocal', ['2', 'mine']],
    ['keepBoth', ['2', 'mine', 'theirs']],
  ])('if %s comes while a poll has the path', async (resolution, contents) => {
    const world = await askedAbout({ other: '1' });
    const { device, remote, answer } = world;
    // A run keeps its conflicts while it fetches its small files.
    device.spy.once(
      'before',
      ['downloadFile', 'downloadStream'],
      () => (answer(resolution), sleep(300)),
    );
    await onRemote(remote, { other: '2' });
    expect(await questionsInTheEnd(world)).toBe(1);
    expect(await contentsOf(device)).toEqual(contents);
  });

  it('if the network fails as it is carried out', async () => {
    const world = await askedAbout();
    world.device.spy.once('before', ['uploadFile'], () => {
      throw new SyncError('NETWORK', 'The connection broke.');
    });
    world.answer('useLocal');
    expect(await questionsInTheEnd(world)).toBe(1);
    expect(await remoteTree(world.remote)).toEqual({ argued: 'mine' });
  });

  it('if the watcher is paused as it is carried out', async () => {
    const world = await askedAbout();
    const reached = gate();
    world.device.spy.once('before', ['uploadFile'], () => (reached.open(), never()));
    world.answer('useLocal');
    await reached.opened;
    await world.watcher.pause();
    world.watcher.resume();
    expect(await questionsInTheEnd(world)).toBe(1);
    expect(await remoteTree(world.remote)).toEqual({ argued: 'mine' });
  });
});

describe('the question comes again', () => {
  it('after skip', async () => {
    const { device, answer, untilAsked } = await askedAbout();
    answer('skip');
    await untilAsked(2);
    expect(await device.tree()).toEqual({ argued: 'mine' });
  });

  it('if the remote refuses the answer for good', async () => {
    const { device, remote, answer, untilAsked } = await askedAbout();
    device.spy.once('before', ['uploadFile'], () => {
      throw new SyncError('PERMISSION_DENIED', 'The file is read-only.');
    });
    answer('useLocal');
    await untilAsked(2);
    expect(await remoteTree(remote)).toEqual({ argued: 'theirs' });
  });

  it('if the app has given another answer since, through resolve, which failed too', async () => {
    const { client, device, remote, watcher, questions, answer, untilAsked } = await askedAbout();
    device.spy.before = ({ method }) => {
      if (/^(up|down)load/.test(method)) throw new SyncError('NETWORK', 'The connection broke.');
    };
    answer('useLocal');
    await until(() => expect(watcher.state.errors).toHaveLength(1));
    await watcher.pause();
    await expect(
      client.resolve({
        localPath: device.root,
        conflict: questions[0],
        answer: 'useRemote',
        retries: 0,
      }),
    ).rejects.toMatchObject({ code: 'NETWORK' });
    device.spy.before = undefined;
    watcher.resume();
    await untilAsked(2);
    expect(await remoteTree(remote)).toEqual({ argued: 'theirs' });
  });

  it('if a version changes before the answer is carried out', async () => {
    const { device, remote, answer, untilAsked } = await askedAbout();
    device.spy.once('before', ['uploadFile'], () => onRemote(remote, { argued: 'newer' }));
    answer('useLocal');
    await untilAsked(2);
    expect(await remoteTree(remote)).toEqual({ argued: 'newer' });
  });

  it.each([
    ['its answer', ({ answer }) => answer('useRemote')],
    [
      'resolve, before its answer',
      async ({ client, device, questions, answer }) => {
        const [conflict] = questions;
        await client.resolve({ localPath: device.root, conflict, answer: 'useRemote' });
        answer('useRemote');
      },
    ],
  ])('if the same two versions meet again after it was settled by %s', async (_, settle) => {
    const world = await askedAbout();
    const { device, remote, watcher } = world;
    await settle(world);
    await untilLocal(device, { argued: 'theirs' });
    await device.write('argued', 'agreed');
    await untilRemote(remote, { argued: 'agreed' });
    await watcher.syncNow();
    await watcher.pause();
    await device.write('argued', 'mine');
    await onRemote(remote, { argued: 'theirs' });
    watcher.resume();
    await world.untilAsked(2);
    expect(await device.tree()).toEqual({ argued: 'mine' });
  });
});

it('a conflict that has failed does not wait for the question about another', async () => {
  const { device, remote } = await setUp({ failed: 'base', open: 'base' });
  const asked: string[] = [];
  const onConflict = ({ path }) => {
    asked.push(path);
    if (path === 'failed') throw new Error('no window');
    return never();
  };
  await device.write('failed', 'mine');
  await onRemote(remote, { failed: 'theirs' });
  await watch(device, { onConflict }).ran();
  await onRemote(remote, { open: 'theirs' });
  await device.write('open', 'mine');
  await until(() => expect(asked).toContain('open'));
  await device.write('failed', 'base');
  await until(async () => expect(await device.read('failed')).toBe('theirs'));
});

it('the old name of a rename that has failed does not wait for a question', async () => {
  const remote = fiveMethodsOnly(new MemoryAdapter());
  const { device } = await setUp({ argued: 'base', old: 'moved' }, remote);
  await device.write('argued', 'mine');
  await onRemote(remote, { argued: 'theirs' });
  await device.rename('old', 'new');
  device.spy.before = ({ path }) => {
    if (path === 'new') throw new SyncError('PERMISSION_DENIED', 'The name is not allowed.');
  };
  const asked = gate();
  watch(device, { onConflict: () => (asked.open(), never()) });
  await asked.opened;
  await device.write('old', 'saved');
  await untilRemote(remote, { argued: 'theirs', old: 'saved' });
});
