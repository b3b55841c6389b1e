import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { onDisk, onRemote, untilLocal, untilRemote, watch } from '../accidents/support.js';
import { numbered, setUp } from '../support.js';

const { touched, recording } = vi.hoisted(() => {
  const calls: Array<{ name: string; path: string }> = [];
  const wrap = (module) => {
    const wrapped = { ...module };
    for (const name of Object.keys(module)) {
      if (!/^(readdir|opendir|l?stat|open|readFile)(Sync)?$/.test(name)) continue;
      wrapped[name] = (path, ...rest) => {
        calls.push({ name, path: String(path) });
        return module[name](path, ...rest);
      };
    }
    return { ...wrapped, default: wrapped };
  };
  return { touched: calls, recording: wrap };
});
vi.mock('node:fs', async (original) => recording(await original()));
vi.mock('node:fs/promises', async (original) => recording(await original()));

const FILES = { ...numbered(3, 'far/deep/'), ...numbered(3, 'near/') };

/** A watcher that has had its first run, which shows that the disk's calls are being recorded. */
async function settled(options) {
  const { device, remote } = await setUp(FILES);
  touched.length = 0;
  const watching = watch(device, options);
  await watching.ran();
  const userPaths = (pattern = /./) =>
    touched
      .filter(({ name, path }) => pattern.test(name) && path.startsWith(device.root))
      .map(({ path }) => path.slice(device.root.length + 1).replaceAll('\\', '/'))
      .filter((path) => !/^(\.cloud-sync|_sync_manifest)/.test(path));
  expect(userPaths(/dir/)).toContain('far/deep');
  await sleep(100);
  touched.length = 0;
  return { device, remote, userPaths, ...watching };
}

const inFolders = (paths) => paths.filter((path) => /^(far|near)/.test(path));

it('an idle poll walks no folder, and looks at no file', async () => {
  const { userPaths, results, ran } = await settled({ pollIntervalMs: 10 });
  await ran(results.length + 5);
  expect([userPaths(/dir/), inFolders(userPaths())]).toEqual([[], []]);
});

it('a write to an ignored file reads nothing', async () => {
  const { device, results, userPaths } = await settled({ ignore: ['*.log'] });
  onDisk(device, { 'near/debug.log': 'noise' });
  await sleep(300);
  expect([userPaths(/dir|open|read/), results.length]).toEqual([[], 1]);
});

it('a save looks at no other folder', async () => {
  const { device, remote, userPaths } = await settled({});
  onDisk(device, { 'near/0': 'saved' });
  await untilRemote(remote, { ...FILES, 'near/0': 'saved' });
  expect(userPaths().filter((path) => /^(far|near\/[12])/.test(path))).toEqual([]);
});

it('a remote edit looks at no other folder', async () => {
  const { device, remote, userPaths, results } = await settled({ pollIntervalMs: 10 });
  await onRemote(remote, { 'near/0': 'theirs' });
  await vi.waitUntil(() => results.some((result) => result.filesDownloaded), 30_000);
  expect(userPaths().filter((path) => /^(far|near\/[12])/.test(path))).toEqual([]);
  await untilLocal(device, { ...FILES, 'near/0': 'theirs' });
});
