import { remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { expect, it, vi } from 'vitest';
import { setUp } from '../support.js';
import { onRemote, watch } from './support.js';

const { moments, hooked } = vi.hoisted(() => {
  const hook = { each: () => {} };
  let isSameTurn = false;
  /** A moment comes before each async call, and before each row of sync calls. */
  const wrap = (module, isAsync) => {
    const wrapped = { ...module };
    for (const name of Object.keys(module)) {
      if (typeof module[name] !== 'function' || !(isAsync || name.endsWith('Sync'))) continue;
      const call = (...args) => {
        if (isAsync || !isSameTurn) hook.each();
        isSameTurn = true;
        queueMicrotask(() => (isSameTurn = false));
        return module[name](...args);
      };
      wrapped[name] = Object.assign(call, module[name]);
    }
    return { ...wrapped, default: wrapped };
  };
  return { moments: hook, hooked: wrap };
});
vi.mock('node:fs', async (original) => hooked(await original(), false));
vi.mock('node:fs/promises', async (original) => hooked(await original(), true));
const fs = await vi.importActual<typeof import('node:fs')>('node:fs');

const FILES = { a: '1', 'd/b': '2' };
const NEWS = { a: 'theirs', 'new/c': '3' };

/** Unmounts the disk at one moment of a watcher's run. Gives false if the run has no such moment. */
async function unmountAt(moment: number) {
  const { device, remote } = await setUp(FILES);
  const disk = `${await tempFolder()}/disk`;
  const { watcher, ran } = watch(device, { debounceMs: 1 });
  await ran();
  await onRemote(remote, NEWS);
  let left = moment;
  moments.each = () => {
    if (left-- !== 0) return;
    fs.renameSync(device.root, disk);
    fs.mkdirSync(device.root);
  };
  const fault = await watcher.syncNow().then(
    () => undefined,
    (error) => error,
  );
  moments.each = () => {};
  if (left >= 0) return false;

  const about = `at moment ${moment}`;
  expect(fs.readdirSync(device.root), about).toEqual([]);
  expect([undefined, 'INVALID_LOCAL_PATH'], about).toContain(fault?.code);
  await expect(watcher.syncNow(), about).rejects.toMatchObject({ code: 'INVALID_LOCAL_PATH' });
  fs.rmdirSync(device.root);
  fs.renameSync(disk, device.root);
  expect((await watcher.syncNow()).errors, about).toEqual([]);
  await watcher.stop();
  const synced = { ...FILES, ...NEWS };
  expect([await device.tree(), await remoteTree(remote)], about).toEqual([synced, synced]);
  return true;
}

it('a disk that is unmounted at any moment of a run leaves its mount point bare', async () => {
  let moment = 0;
  while (await unmountAt(moment)) moment++;
  expect(moment).toBeGreaterThan(20);
});
