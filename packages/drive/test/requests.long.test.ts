import { SyncClient } from '@cloud-sync/core';
import { Device } from '@cloud-sync/scenarios';
import { expect, onTestFinished, test, vi } from 'vitest';
import { adapterFor, startDrive, withDevice } from './support.js';

test('2,000 files in 224 folders keep to their budgets', { timeout: 600_000 }, async () => {
  const drive = await startDrive();
  const remote = { connect: () => adapterFor(drive, 'fullDrive') };
  const [a, b] = [await Device.create(remote), await Device.create(remote)];
  const pathOf = (n: number) =>
    `a${Math.floor(n / 500)}/b${Math.floor(n / 100)}/c${Math.floor(n / 10)}/${n}`;
  for (let n = 0; n < 2000; n++) await a.write(pathOf(n), `${n}`);
  const requestsOf = async (device: Device) => {
    await device.restart();
    drive.requests.length = 0;
    await device.syncCleanly();
    return drive.requests.length;
  };

  expect.soft(await requestsOf(a), 'first upload').toBeLessThanOrEqual(2450);
  expect.soft(await requestsOf(b), 'first download').toBeLessThanOrEqual(2100);
  expect.soft([await requestsOf(a), await requestsOf(b)], 'nothing changed').toEqual([2, 2]);
  await a.rename('a0/b0', 'a0/renamed');
  expect.soft(await requestsOf(a), '100 files renamed').toBeLessThanOrEqual(10);
  for (let n = 100; n < 2000; n += 100) await a.write(pathOf(n), 'edited');
  expect.soft(await requestsOf(a), '19 edits, up').toBeLessThanOrEqual(3 + 19 * 4);
  expect.soft(await requestsOf(b), '19 edits and the rename, down').toBeLessThanOrEqual(2 + 19 * 2);
  expect(await b.tree()).toEqual(await a.tree());
  expect(Object.keys(await b.tree())).toHaveLength(2000);

  let results = 0;
  const watcher = new SyncClient({ adapter: remote.connect() }).watch({
    localPath: b.root,
    pollIntervalMs: 50,
    onResult: () => results++,
  });
  onTestFinished(() => watcher.stop());
  await vi.waitFor(() => expect(results).toBeGreaterThan(0), { timeout: 60_000 });
  drive.requests.length = 0;
  results = 0;
  await vi.waitFor(() => expect(results).toBeGreaterThan(10), { timeout: 60_000 });
  await watcher.stop();
  expect(new Set(drive.requests.map(({ operation }) => operation))).toEqual(new Set(['changes']));
  expect(drive.requests.length, 'one request a poll').toBeLessThanOrEqual(results + 1);
});

test('a rate limit that lasts its full minute is waited out', { timeout: 300_000 }, async () => {
  const { drive, device, text } = await withDevice();
  await device.write('a', 'a');
  drive.intercept('upload', (serve) => {
    drive.rateLimit.requestsPerMinute = 0;
    setTimeout(() => (drive.rateLimit.requestsPerMinute = Infinity), 60_000);
    return serve();
  });
  await device.syncCleanly();
  expect(text('a')).toBe('a');
});
