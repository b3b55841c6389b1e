import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncClient, SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { bundleScript, remoteTree, runScript } from '@cloud-sync/scenarios';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { bytes, gate, numbered, setUp, systemError } from './support.js';

vi.mock('node:fs', async (original) => {
  const real: any = await original();
  return { ...real, watch: vi.fn(real.watch) };
});
afterEach(() => void vi.mocked(fs.watch).mockReset());

const HOUR = 3_600_000;
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });
const untilRemote = (remote, tree) =>
  until(async () => expect(await remoteTree(remote)).toEqual(tree));

function watch(device, options = {}) {
  const results: any[] = [];
  const errors: any[] = [];
  const watcher = new SyncClient({ adapter: device.spy.adapter }).watch({
    localPath: device.root,
    pollIntervalMs: HOUR,
    debounceMs: 20,
    onResult: (result) => results.push(result),
    onError: (error) => errors.push(error),
    ...options,
  });
  onTestFinished(() => watcher.stop());
  const ran = (count) => until(() => expect(results.length).toBeGreaterThanOrEqual(count));
  return { watcher, results, errors, ran };
}

it('syncs at once, then carries each kind of local change with no listing', async () => {
  const { device, remote } = await setUp();
  await device.writeAll({ a: '1', stay: '0' });
  const { results, ran } = watch(device);
  await ran(1);
  expect(results[0].filesUploaded).toBe(2);
  await device.write('new/deep/b', '2');
  await untilRemote(remote, { a: '1', stay: '0', 'new/deep/b': '2' });
  await device.write('new/deep/b', '3');
  await untilRemote(remote, { a: '1', stay: '0', 'new/deep/b': '3' });
  await device.rename('new', 'moved');
  await untilRemote(remote, { a: '1', stay: '0', 'moved/deep/b': '3' });
  await device.remove('moved/deep/b');
  await untilRemote(remote, { a: '1', stay: '0' });
  expect(device.spy.pathsOf('listFiles')).toHaveLength(1);
});

it('a save meets a remote edit that no poll has seen as a conflict', async () => {
  const { device, remote } = await setUp({ a: 'base' });
  const { results, ran } = watch(device, { onConflict: 'askUser' });
  await ran(1);
  await remote.uploadFile('a', bytes('theirs'));
  await device.write('a', 'mine');
  await ran(2);
  expect(results[1].unresolvedConflicts).toHaveLength(1);
  expect(await remoteTree(remote)).toEqual({ a: 'theirs' });
});

it('a save does not push through a name that the remote cannot take', async () => {
  const { device, remote } = await setUp();
  await remote.uploadFile('a/b', bytes('in a folder'));
  await device.write('a', 'a file');
  const { ran } = watch(device);
  await ran(1);
  await device.write('other', '1');
  await ran(2);
  expect(device.spy.pathsOf('uploadFile')).toEqual(['other']);
});

it('is not triggered by its own writes, nor by ignored files', async () => {
  const { device, remote } = await setUp({ old: '1', gone: '2', stay: '3' });
  const { watcher, results, ran } = watch(device, { ignore: ['*.log'] });
  await ran(1);
  await remote.uploadFile('d/new', bytes('4'));
  await remote.moveFile('old', 'moved');
  await remote.deleteFile('gone');
  expect((await watcher.syncNow()).changes).toHaveLength(3);
  await device.write('x.log', 'noise');
  await sleep(500);
  expect(results).toHaveLength(2);
});

it('polls the remote, with one listing a poll and no new manifest while idle', async () => {
  const { device, remote } = await setUp({ a: '1' }, new MemoryAdapter({ feed: false }));
  const { watcher, results, ran } = watch(device, { pollIntervalMs: 30 });
  await remote.uploadFile('b', bytes('2'), { lastModified: new Date(1e12) });
  await until(() => expect(results.some((result) => result.filesDownloaded === 1)).toBe(true));
  await watcher.syncNow();
  const manifest = await device.read('_sync_manifest.json');
  const [from, runsBefore] = [device.spy.calls.length, results.length];
  await ran(runsBefore + 3);
  await watcher.stop();
  const calls = device.spy.calls
    .slice(from)
    .map(({ method }) => method)
    .filter((method) => method !== 'ensureFolder');
  expect(new Set(calls)).toEqual(new Set(['listFiles']));
  expect(calls.length).toBeLessThanOrEqual(results.length - runsBefore + 1);
  expect(await device.read('_sync_manifest.json')).toBe(manifest);
});

it('a file that is still being written waits, and holds up no other', async () => {
  const { device, remote } = await setUp();
  const append = () => fs.appendFileSync(device.pathOf('growing'), 'x');
  append();
  const writer = setInterval(append, 5);
  onTestFinished(() => clearInterval(writer));
  watch(device, { debounceMs: 700 });
  await device.write('other', '1');
  await untilRemote(remote, { other: '1' });
  clearInterval(writer);
  await device.write('growing', 'complete');
  await untilRemote(remote, { other: '1', growing: 'complete' });
  expect(device.spy.pathsOf('uploadFile')).toEqual(['growing', 'other']);
});

it.each(['listFiles', 'uploadFile'])(
  'recovers by itself when %s is back online',
  async (failing) => {
    const { device, remote } = await setUp();
    await device.write('a', '1');
    let failures = 0;
    device.spy.before = ({ method }) => {
      if (method === failing && ++failures <= 2) throw new SyncError('NETWORK', 'offline');
    };
    const { errors, results } = watch(device, { retries: 0 });
    await untilRemote(remote, { a: '1' });
    expect(
      [...errors, ...results.flatMap((result) => result.errors)].map(({ code }) => code),
    ).toEqual(['NETWORK', 'NETWORK']);
  },
);

it("polls the folder past the system's watch limit", async () => {
  vi.mocked(fs.watch).mockImplementation(() => {
    throw systemError('ENOSPC');
  });
  const { device, remote } = await setUp({ a: '1' });
  const { errors } = watch(device);
  await until(() => expect(fs.watch).toHaveBeenCalled());
  for (const text of ['2', '3']) {
    await device.write('a', text);
    await untilRemote(remote, { a: text });
  }
  expect(errors).toEqual([]);
});

it('reports a folder that vanishes, and neither recreates it nor deletes anything', async () => {
  const { device, remote } = await setUp({ a: '1' });
  const { watcher, ran } = watch(device);
  await ran(1);
  fs.rmSync(device.root, { recursive: true });
  await expect(watcher.syncNow()).rejects.toMatchObject({ code: 'INVALID_LOCAL_PATH' });
  expect(fs.existsSync(device.root)).toBe(false);
  expect(await remoteTree(remote)).toEqual({ a: '1' });
});

it('allowMassDelete approves the first run, and not a later wipe', async () => {
  const { device, remote } = await setUp(numbered(3));
  const { watcher, ran } = watch(device, { allowMassDelete: true });
  await ran(1);
  for (const path of Object.keys(numbered(3))) await remote.deleteFile(path);
  expect((await watcher.syncNow()).errors).toMatchObject([{ code: 'MASS_DELETE' }]);
});

it('stop cancels a run, and no callback follows', async () => {
  const { device } = await setUp();
  const reached = gate();
  device.spy.once('before', ['listFiles'], () => new Promise(reached.open));
  const { watcher, results, errors } = watch(device);
  await reached.opened;
  const waiting = watcher.syncNow().catch((error) => error.name);
  await watcher.stop();
  expect([await waiting, results, errors]).toEqual(['AbortError', [], []]);
  await device.syncCleanly();
});

it('after stop the process exits by itself, having printed and hooked nothing', async () => {
  const { device } = await setUp();
  await device.write('d/a', '1');
  const script = await bundleScript(new URL('scripts/watch-and-stop.ts', import.meta.url));
  expect(await runScript(script, [device.root])).toEqual({ code: 0, stdout: '', stderr: '' });
});
