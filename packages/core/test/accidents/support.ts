import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { FolderAdapter } from '@cloud-sync/folder';
import { Device, fiveMethodsOnly, remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { expect, onTestFinished, vi } from 'vitest';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const MONDAY = new Date('2024-01-01T12:00:00Z');
export const FRIDAY = new Date('2024-01-05T12:00:00Z');

export const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });
export const untilRemote = (remote, tree) =>
  until(async () => expect(await remoteTree(remote)).toEqual(tree));
export const untilLocal = (device, tree) =>
  until(async () => expect(await device.tree()).toEqual(tree));
export const pathsOf = (items) => items.map(({ path }) => path).sort();
export const codesOf = (outcome) => outcome.errors.map(({ code }) => code);
export const stepsOf = (changes) => changes.map(({ action, path }) => `${action} ${path}`);
export const never = () => new Promise<never>(() => {});

export const REMOTES: Record<string, () => any> = {
  'a feed': () => new MemoryAdapter(),
  'five methods': () => fiveMethodsOnly(new MemoryAdapter()),
  'a folder': async () => new FolderAdapter({ path: await tempFolder() }),
};

const SYNC = { sync: {}, watch: { watched: true } };
/** Every way in which a local change or delete reaches the remote. */
export const SENDING = Object.entries<any>({
  ...SYNC,
  push: { direction: 'push', deletes: 'tracked' },
  'push with mirror': { direction: 'push', deletes: 'mirror' },
});
/** Every way in which a remote change or delete reaches the folder. */
export const RECEIVING = Object.entries<any>({
  ...SYNC,
  pull: { direction: 'pull', deletes: 'tracked' },
  'pull with mirror': { direction: 'pull', deletes: 'mirror' },
});

/** A watcher that lasts until the test ends, and that polls only if the options say so. */
export function watch(device, options = {}) {
  const results: any[] = [];
  const errors: any[] = [];
  const states: any[] = [];
  device.spy.calls.length = 0;
  const client = new SyncClient({ adapter: device.spy.adapter });
  const watcher = client.watch({
    localPath: device.root,
    pollIntervalMs: HOUR,
    debounceMs: 20,
    onResult: (result) => results.push(result),
    onError: (error) => errors.push(error),
    onState: (state) => states.push(state),
    ...options,
  });
  onTestFinished(() => watcher.stop());
  const ran = (count = 1) => until(() => expect(results.length).toBeGreaterThanOrEqual(count));
  const becomes = (status) => until(() => expect(watcher.state.status).toBe(status));
  return { client, watcher, results, errors, states, ran, becomes };
}

/** Gives a function that syncs in one of the ways above. A watcher is running from the start. */
export async function runner(device, { watched = false, ...way }, options = {}) {
  if (!watched) return () => device.sync({ ...way, ...options });
  const { watcher, ran } = watch(device, options);
  await ran();
  return async () => {
    // The events come first, as they would in life.
    await sleep(60);
    return watcher.syncNow();
  };
}

/** Syncs once in one of the ways above: a watcher is started, and stopped after its first run. */
export async function runOnce(device, { watched = false, ...way }, options = {}) {
  if (!watched) return device.sync({ ...way, ...options });
  const { watcher, results, ran } = watch(device, options);
  await ran();
  await watcher.stop();
  return results[0];
}

/** Another device that has synced with this remote. */
export async function join(remote) {
  const device = await Device.create({ connect: () => remote });
  await device.syncCleanly();
  return device;
}

/** Writes files on a remote as another device would. Null deletes. */
export async function onRemote(remote, files, lastModified?: Date) {
  for (const [path, text] of Object.entries<any>(files)) {
    if (text === null) await remote.deleteFile(path);
    else await remote.uploadFile(path, Buffer.from(text), { lastModified });
  }
}

/** Writes local files within one turn of the event loop. Null deletes. */
export function onDisk(device, files) {
  for (const [path, text] of Object.entries<any>(files)) {
    if (text === null) fs.rmSync(device.pathOf(path), { recursive: true });
    else {
      fs.mkdirSync(dirname(device.pathOf(path)), { recursive: true });
      fs.writeFileSync(device.pathOf(path), text);
    }
  }
}

/** These paths, or the first `count` of these files, each with the same content. */
export function each(files, content, count?: number) {
  const paths = Array.isArray(files) ? files : Object.keys(files);
  return Object.fromEntries(paths.slice(0, count).map((path) => [path, content]));
}

/** Gives a function that sets the wall clock, which then runs on until the test ends. */
export function wallClock() {
  const realNow = Date.now;
  const start = realNow();
  let aheadMs = 0;
  const mock = vi.spyOn(Date, 'now').mockImplementation(() => realNow() + aheadMs);
  onTestFinished(() => mock.mockRestore());
  return (to: Date | { day: number }) => {
    aheadMs = (to instanceof Date ? to.getTime() : start + to.day * DAY) - realNow();
  };
}
