import { SyncClient } from '@cloud-sync/core';
import { Device } from '@cloud-sync/scenarios';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { connect, EVENTS, setUp } from './support.js';

// Fake timers replace only the global functions.
vi.mock('node:timers/promises', async (original) => ({
  ...(await original<object>()),
  setTimeout: (ms: number) => new Promise((resolve) => setTimeout(resolve, ms)),
}));

const realTimeout = setTimeout;
async function until(condition: () => unknown): Promise<void> {
  while (!(await condition())) await new Promise((resolve) => realTimeout(resolve, 5));
}

/** 2,000 files in 224 folders, of which `album` holds 100. */
function manyFiles(): Record<string, string> {
  const paths = Array.from({ length: 2000 }, (_, n) => {
    const leaf = n % 200;
    return n < 100 ? `album/${n}` : `top${leaf % 23}/sub${leaf}/${n}`;
  });
  return Object.fromEntries(paths.map((path) => [path, path]));
}

describe('requests', () => {
  it('stay within their budgets, with a new adapter for each run', {
    timeout: 600_000,
  }, async () => {
    const { box, web } = await setUp({ compress: false });
    const remote = { connect: () => connect(box, '0', { storeSha256: false }) };
    const [a, b] = [await Device.create(remote), await Device.create(remote)];
    const costOf = async (device: Device) => {
      await device.restart();
      box.requests.length = 0;
      await device.syncCleanly();
      return box.requests.length;
    };
    await a.writeAll(manyFiles());
    expect(await costOf(a)).toBeLessThanOrEqual(2450);
    expect([web.paths('file').length, web.paths('folder').length]).toEqual([2000, 224]);
    expect(await costOf(b)).toBeLessThanOrEqual(4227);
    for (const device of [a, b]) expect(await costOf(device)).toBeLessThanOrEqual(2);
    await a.rename('album', 'top0/pictures');
    for (const device of [a, b]) expect(await costOf(device)).toBeLessThanOrEqual(10);
    for (const device of [a, b]) expect(await costOf(device)).toBeLessThanOrEqual(2);
    expect(await b.tree()).toEqual(web.texts());
  });
});

describe('a watcher on default options', () => {
  it.each([
    ['asks for a reconnect', 600_000],
    ['stays silent', Infinity],
  ])(
    'makes at most 15 requests in an idle hour when Box %s, and then hears of a change',
    async (_name, longPollMs) => {
      const { box, web, adapter, newDevice } = await setUp({ longPollMs });
      web.write('d/a', 'a');
      const device = await newDevice();
      await device.syncCleanly();
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
      const watcher = new SyncClient({ adapter }).watch({
        localPath: device.root,
        stallTimeoutMs: 2 ** 30,
      });
      onTestFinished(async () => {
        vi.useRealTimers();
        await watcher.stop();
      });
      const isListening = () => box.account.events.waiting > 0;
      await until(async () => (await vi.advanceTimersByTimeAsync(10), isListening()));
      box.requests.length = 0;
      for (let minute = 0; minute < 60; minute++) {
        await vi.advanceTimersByTimeAsync(60_000);
        await new Promise((resolve) => realTimeout(resolve, 10));
        await until(isListening);
      }
      expect(box.count(EVENTS)).toBeGreaterThan(0);
      expect(box.requests.length).toBeLessThanOrEqual(15);
      web.write('d/a', 'edited');
      await until(
        async () => (
          await vi.advanceTimersByTimeAsync(10), (await device.read('d/a')) === 'edited'
        ),
      );
    },
  );
});
