import { setImmediate } from 'node:timers/promises';
import { SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { fiveMethodsOnly, remoteTree, withMembers } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { bytes, engineFor, MiB, numbered, quickClock, setUp } from './support.js';

async function failingUploads(files, fail, remote?) {
  const { device } = await setUp(undefined, remote);
  await device.writeAll(files);
  const clock = quickClock();
  let calls = 0;
  device.spy.before = ({ method }) => {
    const error = method === 'uploadFile' && fail(++calls);
    if (error) throw error;
  };
  return { device, clock, engine: engineFor(device, undefined, clock), calls: () => calls };
}

describe('retries', () => {
  it('back off, and end in an error for that file', async () => {
    const { engine, clock, calls } = await failingUploads(
      { a: '1' },
      () => new SyncError('UNAVAILABLE', 'down'),
    );
    expect((await engine.sync({ retries: 3 })).errors).toEqual([
      { path: 'a', code: 'UNAVAILABLE', message: 'down', retryable: true },
    ]);
    expect(calls()).toBe(4);
    expect(clock.waits.map((ms) => 2 ** Math.floor(Math.log2(ms / 100)))).toEqual([1, 2, 4]);
  });

  it('wait as long as Retry-After says', async () => {
    const { engine, clock } = await failingUploads(
      { a: '1' },
      (call) => call === 1 && new SyncError('RATE_LIMITED', '', { retryAfterMs: 9000 }),
    );
    expect((await engine.sync()).filesUploaded).toBe(1);
    expect(clock.elapsed()).toBe(9000);
  });

  it("cover a plain adapter's plain errors, but not what is permanent", async () => {
    const flaky = await failingUploads(
      { a: '1' },
      (call) => call < 3 && new Error('hiccup'),
      fiveMethodsOnly(new MemoryAdapter()),
    );
    expect((await flaky.engine.sync()).success).toBe(true);
    const refused = await failingUploads({ a: '1' }, () => new SyncError('PERMISSION_DENIED', ''));
    expect((await refused.engine.sync()).errors).toHaveLength(1);
    expect(refused.calls()).toBe(1);
  });

  it('of one page are not multiplied by those of the listing', async () => {
    let pages = 0;
    const page = () => Promise.reject(new SyncError('NETWORK', `page ${++pages}`));
    const { device } = await setUp(
      undefined,
      withMembers(new MemoryAdapter(), { listFiles: (options) => options!.retry!(page) }),
    );
    await expect(engineFor(device, undefined, quickClock()).sync({ retries: 2 })).rejects.toThrow(
      'page 3',
    );
  });

  it.each(['AUTH_FAILED', 'QUOTA_EXCEEDED'] as const)(
    '%s stops the run, and what was done stays done',
    async (code) => {
      const { device, engine, calls } = await failingUploads(
        numbered(9),
        (call) => call === 4 && new SyncError(code, ''),
      );
      await expect(engine.sync({ concurrency: 1 })).rejects.toMatchObject({ code });
      expect(calls()).toBe(4);
      await device.remove('f0');
      expect(await engine.sync()).toMatchObject({ filesUploaded: 6, filesDeleted: 1 });
    },
  );

  it('a lost connection stops the run long before the last file', async () => {
    const { engine, calls } = await failingUploads(
      numbered(200),
      () => new SyncError('NETWORK', ''),
    );
    await expect(engine.sync({ retries: 0 })).rejects.toMatchObject({ code: 'NETWORK' });
    expect(calls()).toBeLessThan(60);
  });
});

describe('traffic', () => {
  it('concurrency keeps its bound, falls while the service throttles, and recovers', async () => {
    const { device } = await setUp();
    await device.writeAll(numbered(500));
    const inFlight: number[] = [];
    let active = 0;
    device.spy.before = async ({ method }) => {
      if (method !== 'uploadFile') return;
      const call = inFlight.push(++active);
      const isRefused = call > 50 && call < 200 && active > 2;
      await new Promise((resolve) => setTimeout(resolve, 10));
      active--;
      if (isRefused) throw new SyncError('RATE_LIMITED', '');
    };
    expect(
      (await engineFor(device, undefined, quickClock()).sync({ concurrency: 12 })).success,
    ).toBe(true);
    expect(Math.max(...inFlight)).toBe(12);
    expect(Math.max(...inFlight.slice(120, 200))).toBeLessThanOrEqual(4);
    expect(Math.max(...inFlight.slice(300))).toBeGreaterThan(6);
  });

  it('bytesPerSecond paces both directions, small files and large', async () => {
    const { device, remote } = await setUp();
    await device.writeAll({ small: Buffer.alloc(MiB, 1), large: Buffer.alloc(6 * MiB, 2) });
    await remote.uploadFile('down', Buffer.alloc(3 * MiB, 3));
    const clock = quickClock();
    await engineFor(device, undefined, clock).sync({ bytesPerSecond: MiB });
    expect(clock.elapsed()).toBeCloseTo(10_000, -2);
  });

  it('the bytes in flight are bounded, whatever the concurrency', async () => {
    const { device } = await setUp();
    for (let n = 0; n < 20; n++) await device.write(`f${n}`, Buffer.alloc(4 * MiB, n));
    let [active, most] = [0, 0];
    device.spy.before = async ({ method }) => {
      if (method !== 'uploadFile') return;
      most = Math.max(most, ++active);
      await new Promise((resolve) => setTimeout(resolve, 100));
      active--;
    };
    expect((await device.syncCleanly({ concurrency: 64 })).filesUploaded).toBe(20);
    expect(most * 4).toBeLessThanOrEqual(32);
  });

  it('progress is throttled', async () => {
    const { device } = await setUp();
    await device.writeAll(numbered(100));
    const phases: string[] = [];
    await engineFor(device, undefined, quickClock()).sync({
      onProgress: ({ phase }) => phases.push(phase),
    });
    expect(phases).toEqual(['scanning', 'transferring', 'transferring', 'done']);
  });
});

describe('a remote with no hashes', () => {
  it('is downloaded once a run, and not at all while revisions stand, even in a conflict', async () => {
    const inner = new MemoryAdapter();
    const { device } = await setUp(undefined, fiveMethodsOnly(inner, 'revision'));
    await device.writeAll({ equal: '1', open: 'local', loser: 'local' });
    for (const [path, text] of Object.entries({
      equal: '1',
      open: 'remote',
      loser: 'remote',
      new: '2',
    }))
      await inner.uploadFile(path, bytes(text));
    const onConflict = ({ path }) => (path === 'open' ? 'skip' : 'useRemote');
    await device.sync({ onConflict });
    expect(device.spy.transfers()).toEqual(['equal', 'loser', 'new', 'open']);
    expect((await device.sync({ onConflict })).unresolvedConflicts).toHaveLength(1);
    expect(device.spy.transfers()).toEqual([]);
  });
});

describe('an untrusted remote', () => {
  it('never lands bytes that miss their hash', async () => {
    const inner = new MemoryAdapter();
    const { device } = await setUp(
      { a: 'old' },
      withMembers(inner, { downloadStream: undefined, downloadFile: async () => bytes('bad') }),
    );
    await inner.uploadFile('a', bytes('new'));
    expect((await device.sync()).errors).toMatchObject([{ path: 'a', code: 'CHECKSUM_MISMATCH' }]);
    expect(await device.tree()).toEqual({ a: 'old' });
    expect(await remoteTree(inner)).toEqual({ a: 'new' });
  });

  it('an edit that kept a stale hash is reported, and not overwritten', async () => {
    const inner = new MemoryAdapter();
    const stale = (await inner.uploadFile('a', bytes('old'))).sha256;
    const remote = withMembers(inner, {
      listFiles: async () =>
        new Map(
          [...(await inner.listFiles())].map(([path, info]) => [
            path,
            { ...info, sha256: undefined },
          ]),
        ),
      statFile: async (path) => ({ ...(await inner.statFile(path))!, sha256: stale }),
      downloadStream: async (path) => {
        const { info, body } = await inner.downloadStream(path);
        return { info: { ...info, sha256: stale }, body };
      },
    });
    const { device } = await setUp({ a: 'old' }, remote);
    await inner.uploadFile('a', bytes('their longer edit'));
    await device.write('a', 'mine');
    expect((await device.sync()).errors).toMatchObject([{ path: 'a', code: 'CHECKSUM_MISMATCH' }]);
    expect(await remoteTree(inner)).toEqual({ a: 'their longer edit' });
  });

  it('a file that never stops changing ends in an error, not a loop', async () => {
    const { device, remote } = await setUp({ a: '0' }, new MemoryAdapter({ feed: false }));
    let edits = 0;
    await remote.uploadFile('a', bytes('first'));
    device.spy.after = async ({ method }) => {
      if (method === 'listFiles') await remote.uploadFile('a', bytes(`${++edits}`));
      await setImmediate();
    };
    expect((await device.sync()).errors).toMatchObject([
      { path: 'a', code: 'REMOTE_CHANGED', retryable: true },
    ]);
    expect(edits).toBe(4);
  });
});
