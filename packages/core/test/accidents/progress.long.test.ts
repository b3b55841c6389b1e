import * as fs from 'node:fs';
import { SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { remoteTree, treeOf, withMembers } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { gate, MiB, numbered, setUp } from '../support.js';
import {
  each,
  join,
  onDisk,
  onRemote,
  pathsOf,
  REMOTES,
  runOnce,
  SENDING,
  untilRemote,
  watch,
} from './support.js';

/** A remote that holds at most this many bytes. */
function withQuota(quota) {
  const inner = new MemoryAdapter();
  return withMembers(inner, {
    async uploadFile(path, content, options) {
      const others = [...(await inner.listFiles()).values()].filter((info) => info.path !== path);
      if (others.reduce((sum, info) => sum + info.sizeBytes!, content.length) > quota) {
        throw new SyncError('QUOTA_EXCEEDED', 'The remote is full.');
      }
      return inner.uploadFile(path, content, options);
    },
  });
}

describe('the remote is full', () => {
  const FULL = { large: 'x'.repeat(90), note: 'note' };
  const wanted = 'y'.repeat(50);

  it.each(SENDING)('the delete that makes room goes, then the upload: %s', async (_, way) => {
    const { device, remote } = await setUp(FULL, withQuota(100));
    await device.write('added', wanted);
    await expect(device.sync()).rejects.toMatchObject({ code: 'QUOTA_EXCEEDED' });
    await device.remove('large');
    expect((await runOnce(device, way)).errors).toEqual([]);
    expect(await remoteTree(remote)).toEqual({ added: wanted, note: 'note' });
  });

  it('downloads, moves and uploads that fit go on', async () => {
    const { device, remote } = await setUp(FULL, withQuota(100));
    await onRemote(remote, { theirs: 't' });
    onDisk(device, { ...each(numbered(12, 'big'), wanted), small: 's' });
    await device.rename('note', 'renamed');
    await expect(device.sync()).rejects.toMatchObject({ code: 'QUOTA_EXCEEDED' });
    expect(await device.read('theirs')).toBe('t');
    expect(Object.keys(await remoteTree(remote)).sort()).toEqual([
      'large',
      'renamed',
      'small',
      'theirs',
    ]);
  });

  it('a running watcher sends what waited as soon as a delete makes room', async () => {
    const { device, remote } = await setUp(FULL, withQuota(100));
    await device.write('added', wanted);
    const { becomes } = watch(device);
    await becomes('needsAttention');
    await device.remove('large');
    await untilRemote(remote, { added: wanted, note: 'note' });
    await becomes('idle');
  });
});

describe('runs that are each cancelled add up', () => {
  it.each([
    ['a folder', 'sync'],
    ['a folder', 'pull'],
    ['five methods that list revisions', 'sync'],
  ])('%s, under %s', async (kind, call) => {
    const inner = new MemoryAdapter();
    const bare = async () =>
      new Map([...(await inner.listFiles())].map(([p, info]) => [p, { ...info, sha256: null }]));
    const remote =
      (await REMOTES[kind]?.()) ??
      withMembers(inner, { feed: undefined, statFile: undefined, listFiles: bare });
    const { device } = await setUp(numbered(40), remote);
    const edited = Object.fromEntries(Object.keys(numbered(40)).map((path) => [path, `${path}!`]));
    await onRemote(remote, edited);
    for (let round = 0; round < 4; round++) {
      const run = new AbortController();
      let reads = 0;
      device.spy.before = ({ method }) => {
        if (/^(download|stat)/.test(method) && ++reads > 30) run.abort();
      };
      await device[call]({ signal: run.signal, concurrency: 2 }).catch(() => {});
    }
    expect(await device.tree()).toEqual(edited);
  });
});

describe('20 hard links to one file, in a folder that is renamed', () => {
  async function linked() {
    const { device, remote } = await setUp();
    await device.write('old/0', 'shared');
    for (let n = 1; n < 20; n++) fs.linkSync(device.pathOf('old/0'), device.pathOf(`old/${n}`));
    await device.syncCleanly();
    return { device, remote };
  }
  const MOVED = each(numbered(20, 'new/'), 'shared');

  it('elsewhere: all move in one run', async () => {
    const { device, remote } = await linked();
    await remote.moveFolder('old', 'new');
    expect((await device.syncCleanly()).filesMoved).toBe(20);
    expect(await device.tree()).toEqual(MOVED);
  });

  it('here: all move in one run', async () => {
    const { device, remote } = await linked();
    await device.rename('old', 'new');
    expect((await device.syncCleanly()).filesMoved).toBe(20);
    expect(await remoteTree(remote)).toEqual(MOVED);
  });

  it.each([
    ['edited', 'edited'],
    ['deleted', null],
  ])('or %s elsewhere: all follow in one run', async (_, content) => {
    const { device, remote } = await linked();
    await onRemote(remote, each(numbered(20, 'old/'), content));
    expect((await device.syncCleanly({ allowMassDelete: true })).changes).toHaveLength(20);
    expect(await device.trash()).toEqual(Array(20).fill('shared'));
  });
});

describe('a refused shortcut falls back to the plain way', () => {
  const refuse = () => Promise.reject(new SyncError('PERMISSION_DENIED', 'not allowed'));

  it.each([
    ['a folder move', { moveFolder: refuse }],
    ['every move', { moveFolder: refuse, moveFile: refuse }],
  ])('%s', async (_, members) => {
    const remote = withMembers(new MemoryAdapter(), members);
    const { device } = await setUp(numbered(12, 'old/'), remote);
    await device.rename('old', 'new');
    await device.syncCleanly();
    expect(await remoteTree(remote)).toEqual(await device.tree());
    expect((await device.syncCleanly()).changes).toEqual([]);
  });

  it('and keeps the old name while the new one cannot be uploaded', async () => {
    const { device, remote } = await setUp({ old: 'only copy', other: '1' });
    await device.rename('old', 'new');
    device.spy.before = ({ method }) => /^(move|upload)/.test(method) && refuse();
    expect((await device.sync()).success).toBe(false);
    expect(await remoteTree(remote)).toEqual({ old: 'only copy', other: '1' });
  });

  it('a saved upload session', async () => {
    const { device, remote } = await setUp();
    const film = Buffer.alloc(5 * MiB, 7);
    await device.write('film', film);
    const run = new AbortController();
    device.spy.once('before', ['uploadStream'], async ({ args }: any) => {
      await args[2].saveSession('a session');
      run.abort();
    });
    await expect(device.sync({ signal: run.signal })).rejects.toThrow('abort');
    device.spy.before = ({ method, args }: any) =>
      method === 'uploadStream' && args[2].session && refuse();
    await device.syncCleanly();
    expect(await remoteTree(remote)).toEqual(treeOf({ film }));
  });
});

it('a step that keeps failing holds up no other, of any kind', async () => {
  const { device, remote } = await setUp({ ...numbered(8), 'bad gone': 'x', 'bad old': 'y' });
  onDisk(device, { 'bad new': '1', 'bad gone': null, f0: null, f1: 'up' });
  await device.rename('bad old', 'bad moved');
  await onRemote(remote, { 'bad theirs': '2', f2: null, f3: 'down' });
  device.spy.before = ({ path }) => {
    if (path?.startsWith('bad')) throw new SyncError('PERMISSION_DENIED', 'refused');
  };
  expect(pathsOf((await device.sync()).changes)).toEqual(['f0', 'f1', 'f2', 'f3']);
});

it('an unanswered question holds up no other path of its run', async () => {
  const { device, remote } = await setUp(numbered(4));
  onDisk(device, { f0: 'mine', f1: null, f2: 'edited' });
  await onRemote(remote, { f0: 'theirs' });
  const answer = gate();
  const run = device.sync({ onConflict: () => answer.opened.then(() => 'useLocal') });
  await untilRemote(remote, { f0: 'theirs', f2: 'edited', f3: 'f 3' });
  answer.open();
  expect((await run).success).toBe(true);
});

it('calls in one process queue, whichever client makes them', async () => {
  const { device, remote } = await setUp();
  onDisk(device, numbered(5));
  const first = device.syncCleanly();
  await device.restart();
  const results = await Promise.all([first, device.syncCleanly(), device.syncCleanly()]);
  expect(results.reduce((sum, result) => sum + result.filesUploaded, 0)).toBe(5);
  expect(await (await join(remote)).tree()).toEqual(numbered(5));
});
