import * as fs from 'node:fs';
import { join, relative } from 'node:path';
import { inspect } from 'node:util';
import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { remoteTree, Spy, tempFolder } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { bytes, gate, numbered, setUp } from './support.js';

describe('options', () => {
  it.each([
    ['localPath', undefined],
    ['localPath', ''],
    ['direction', 'up'],
    ['onConflict', 'mine'],
    ['deletes', 'mirror'],
    ['deletes', true],
    ['allowMassDelete', 'yes'],
    ['ignore', '*.log'],
    ['rehash', 1],
    ['concurrency', 0],
    ['concurrency', 1.5],
    ['bytesPerSecond', -1],
    ['retries', Number.NaN],
    ['stallTimeoutMs', 0],
    ['trashDays', -1],
    ['signal', {}],
    ['onProgress', 'log'],
    ['delete', 'never'],
  ])('%s: %j fails by name before any I/O', async (name, value) => {
    const spy = new Spy(new MemoryAdapter());
    const parent = await tempFolder();
    const client = new SyncClient({ adapter: spy.adapter });
    const options: any = { localPath: join(parent, 'new'), [name]: value };
    const error = { code: 'INVALID_OPTION', message: expect.stringContaining(`"${name}"`) };
    await expect(client.sync(options)).rejects.toMatchObject(error);
    await expect(client.status(options)).rejects.toMatchObject(error);
    expect(() => client.watch(options)).toThrow(`"${name}"`);
    expect(spy.calls).toEqual([]);
    expect(fs.readdirSync(parent)).toEqual([]);
  });

  it('the constructor names a missing method, and prints no adapter', () => {
    const build = () => new SyncClient({ adapter: { secret: 'hunter2' } as any });
    expect(build).toThrow(/"adapter".*deleteFile/);
    expect(build).not.toThrow(/hunter2/);
  });

  it("a call overrides the constructor's defaults, but not with undefined", async () => {
    const { device, remote } = await setUp();
    await device.writeAll({ a: 'local', 'x.log': 'noise' });
    await remote.uploadFile('a', bytes('remote'));
    const client = new SyncClient({
      adapter: remote,
      defaultStrategy: 'askUser',
      ignore: ['*.log'],
    });
    const localPath = device.root;
    expect(
      (await client.sync({ localPath, onConflict: undefined, ignore: undefined }))
        .unresolvedConflicts,
    ).toHaveLength(1);
    await client.sync({ localPath, onConflict: 'localWins' });
    expect(await remoteTree(remote)).toEqual({ a: 'local' });
  });
});

it('status tells the listing not to write', async () => {
  const { device } = await setUp();
  const asked = () => device.spy.calls.find(({ method }) => method === 'listFiles')?.args[0];
  await device.status();
  expect(asked()).toMatchObject({ readOnly: true });
  await device.sync();
  expect(asked()).toMatchObject({ readOnly: false });
});

describe('localPath', () => {
  it('names one folder whether relative, with a slash or through a link', async () => {
    const { device, remote } = await setUp({ a: '1', b: '2', c: '3', d: '4' });
    const link = join(await tempFolder(), 'link');
    fs.symlinkSync(device.root, link, 'junction');
    const ways = { a: relative(process.cwd(), device.root), b: `${device.root}/`, c: link };
    for (const [name, localPath] of Object.entries(ways)) {
      await device.remove(name);
      expect(await new SyncClient({ adapter: remote }).sync({ localPath })).toMatchObject({
        filesDeleted: 1,
        success: true,
      });
    }
    expect(await remoteTree(remote)).toEqual({ d: '4' });
  });

  it('is created by sync and pull, not by status, and refused by push', async () => {
    const { remote } = await setUp({ a: '1' });
    const client = new SyncClient({ adapter: remote });
    const parent = await tempFolder();
    const localPath = join(parent, 'x/y');
    await expect(client.push({ localPath, deletes: 'mirror' })).rejects.toMatchObject({
      code: 'INVALID_LOCAL_PATH',
    });
    expect((await client.status({ localPath })).plan).toEqual([{ action: 'download', path: 'a' }]);
    expect(fs.readdirSync(parent)).toEqual([]);
    expect((await client.pull({ localPath })).filesDownloaded).toBe(1);
    expect((await client.sync({ localPath: join(parent, 'z') })).filesDownloaded).toBe(1);
  });

  it('is refused if it is a file, lies under one, or is a dead link', async () => {
    const { device, remote } = await setUp();
    await device.write('file', 'x');
    fs.symlinkSync(device.pathOf('unmounted'), device.pathOf('dead'), 'junction');
    for (const name of ['file', 'file/below', 'dead', 'dead/below']) {
      const run = new SyncClient({ adapter: remote }).sync({ localPath: device.pathOf(name) });
      await expect(run).rejects.toMatchObject({ code: 'INVALID_LOCAL_PATH' });
    }
  });

  it('is refused if its state folder is a link', async () => {
    const { device } = await setUp();
    const outside = await tempFolder();
    fs.symlinkSync(outside, device.pathOf('.cloud-sync'), 'junction');
    await expect(device.sync()).rejects.toMatchObject({ code: 'INVALID_LOCAL_PATH' });
    expect(fs.readdirSync(outside)).toEqual([]);
  });
});

describe('callbacks and cancelling', () => {
  it('listeners that throw, reject or meddle do no harm', async () => {
    const { device, remote } = await setUp();
    await device.writeAll(numbered(3));
    const onProgress = (progress) => {
      progress.filesTotal = -1;
      if (progress.phase === 'done') return Promise.reject(new Error('late'));
      throw new Error('now');
    };
    expect(await device.sync({ onProgress: onProgress as () => void })).toMatchObject({
      success: true,
      filesUploaded: 3,
    });
    expect(await remoteTree(remote)).toEqual(numbered(3));
  });

  it.each([() => Promise.reject(new Error('closed')), () => 'both'])(
    'a broken onConflict leaves both versions',
    async (onConflict: any) => {
      const { device, remote } = await setUp();
      await device.writeAll({ a: 'local', b: 'new' });
      await remote.uploadFile('a', bytes('remote'));
      const result = await device.sync({ onConflict });
      expect(result.errors).toMatchObject([{ path: 'a', code: 'CALLBACK_FAILED' }]);
      expect(result.unresolvedConflicts).toHaveLength(1);
      expect([await device.read('a'), await remoteTree(remote)]).toEqual([
        'local',
        { a: 'remote', b: 'new' },
      ]);
    },
  );

  it.each(['listFiles', 'uploadFile', 'onConflict'])(
    'cancelling does not wait for %s',
    async (hanging) => {
      const { device, remote } = await setUp();
      await device.writeAll({ a: 'local', b: 'new' });
      await remote.uploadFile('a', bytes('remote'));
      const controller = new AbortController();
      const hang = () => new Promise<never>(() => controller.abort('enough'));
      device.spy.before = ({ method }) => method === hanging && hang();
      await expect(device.sync({ signal: controller.signal, onConflict: hang })).rejects.toBe(
        'enough',
      );
      device.spy.before = undefined;
      await device.syncCleanly();
    },
  );

  it('calls run in order, and a queued one is cancelled at once', async () => {
    const { device } = await setUp();
    await device.write('a', '1');
    const [reached, release] = [gate(), gate()];
    device.spy.once('before', ['uploadFile'], () => {
      reached.open();
      return release.opened;
    });
    const controller = new AbortController();
    const [first, second, third] = [
      device.sync(),
      device.sync({ signal: controller.signal }),
      device.sync(),
    ];
    await reached.opened;
    controller.abort('never mind');
    await expect(second).rejects.toBe('never mind');
    release.open();
    expect([(await first).filesUploaded, (await third).filesUploaded]).toEqual([1, 0]);
  });

  it('results, status and progress survive structuredClone', async () => {
    const { device, remote } = await setUp();
    await device.writeAll({ a: 'local', b: 'new' });
    await remote.uploadFile('a', bytes('remote'));
    const data: unknown[] = [await device.status()];
    data.push(
      await device.sync({ onConflict: 'askUser', onProgress: (progress) => data.push(progress) }),
    );
    expect(data.length).toBeGreaterThan(4);
    expect(structuredClone(data)).toStrictEqual(data);
  });

  it("an adapter's error leaks no secret", async () => {
    const { device } = await setUp();
    device.spy.before = () => {
      throw Object.assign(new Error('sent Bearer s3cr3t-token'), { headers: { key: 's3cr3t' } });
    };
    const error = await device.sync({ retries: 0 }).catch((thrown) => thrown);
    expect(error.code).toBe('ADAPTER_ERROR');
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain('s3cr3t');
  });
});
