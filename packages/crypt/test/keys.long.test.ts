import { inspect } from 'node:util';
import { SyncError } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { EncryptedAdapter } from '@cloud-sync/crypt';
import { Device, fiveMethodsOnly, remoteTree, Spy } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { PASSWORD } from './samples.js';
import { cheapKeyFile, encrypted, failure, KEY_FILE, setUp, snapshot } from './support.js';

const FILES = { 'a.txt': 'alpha', 'docs/b.txt': 'beta' };

async function synced(shape?) {
  const world = await setUp(shape);
  const device = await world.newDevice();
  await device.writeAll(FILES);
  await device.syncCleanly();
  return { ...world, device };
}

describe('options', () => {
  const adapter = new MemoryAdapter();

  it.each([
    undefined,
    { password: PASSWORD },
    { adapter: {}, password: PASSWORD },
    { adapter },
    { adapter, password: '' },
    { adapter, password: 1234 },
    { adapter, password: 'read from a file\n' },
    { adapter, password: 'x'.repeat(2049) },
  ])('refuses bad options %#', (options) => {
    expect(() => new EncryptedAdapter(options)).toThrow(
      expect.objectContaining({ code: 'INVALID_OPTION' }),
    );
  });

  it('never shows the password', async () => {
    const { adapter: opened, store } = await setUp();
    await opened.ensureFolder();
    const error = await failure(encrypted(store, 'my mistake').ensureFolder());
    const shown = inspect([opened, error], { depth: null, showHidden: true, getters: true });
    expect(shown).not.toMatch(/correct horse|my mistake/);
  });
});

describe.each([
  ['every capability', undefined],
  ['five methods', (store) => fiveMethodsOnly(store, 'sha256')],
])('a refusal changes nothing, with %s', (_, shape) => {
  async function expectRefusal({ device, store }, error) {
    await device.write('new.txt', 'new');
    const before = await snapshot(store);
    for (const call of ['sync', 'push', 'pull', 'status']) {
      expect(
        await failure(device[call](call.startsWith('pu') ? { deletes: 'mirror' } : {})),
      ).toMatchObject(error);
    }
    expect(await snapshot(store)).toEqual(before);
    expect(await device.tree()).toEqual({ ...FILES, 'new.txt': 'new' });
  }

  it('for a wrong password', async () => {
    const world = await synced(shape);
    await world.device.restart({ connect: () => encrypted(world.spy.adapter, 'wrong') });
    await expectRefusal(world, { code: 'AUTH_FAILED', message: expect.stringMatching(/password/) });
  });

  it('for a missing key file, whether or not the key is in memory', async () => {
    const world = await synced(shape);
    await world.store.deleteFile(KEY_FILE);
    const error = { code: 'REMOTE_NOT_FOUND', message: expect.stringContaining(KEY_FILE) };
    await expectRefusal(world, error);
    await world.device.restart();
    await expectRefusal(world, error);
  });
});

describe('a key file', () => {
  const scrypt = (change) => (fields) => ({
    ...fields,
    ScryptObject: { ...fields.ScryptObject, ...change },
  });

  it.each([
    ['a huge N', scrypt({ N: 2 ** 19 }), 'LIMIT_EXCEEDED'],
    ['a huge r', scrypt({ R: 2 ** 20 }), 'LIMIT_EXCEEDED'],
    ['a huge p', scrypt({ P: 2 ** 20 }), 'LIMIT_EXCEEDED'],
    ['a huge key length', scrypt({ KeyLen: 2 ** 30 }), 'ADAPTER_ERROR'],
    ['a tiny N', scrypt({ N: 2 }), 'ADAPTER_ERROR'],
    ['an N that is no power of two', scrypt({ N: 1025 }), 'ADAPTER_ERROR'],
    ['no salt', scrypt({ Salt: '' }), 'ADAPTER_ERROR'],
    ['a cut key', (fields) => ({ ...fields, EncryptedKey: 'AAAA' }), 'ADAPTER_ERROR'],
    ['a later version', (fields) => ({ ...fields, Version: 3 }), 'ADAPTER_ERROR'],
    [
      'an unknown feature',
      (fields) => ({ ...fields, FeatureFlags: [...fields.FeatureFlags, 'New'] }),
      'ADAPTER_ERROR',
    ],
    ['no content', () => undefined, 'ADAPTER_ERROR'],
  ])('with %s is refused, and left as it is', async (_, change, code) => {
    const { store, adapter } = await setUp();
    const fields = change(JSON.parse(String(cheapKeyFile())));
    await store.uploadFile(KEY_FILE, Buffer.from(JSON.stringify(fields) ?? ''));
    const before = await snapshot(store);
    expect(await failure(adapter.ensureFolder())).toMatchObject({ code, retryable: false });
    expect(await snapshot(store)).toEqual(before);
  });

  it('that can not be read is never taken for missing', async () => {
    const { store, spy, adapter } = await setUp((inner) => fiveMethodsOnly(inner));
    const before = await snapshot(store);
    spy.once('before', ['downloadFile'], () => Promise.reject(new Error('offline')));
    await expect(adapter.ensureFolder()).rejects.toThrow('offline');
    expect(await snapshot(store)).toEqual(before);
  });

  it('is not made by status or pull', async () => {
    const store = new MemoryAdapter();
    const device = await Device.create({ connect: () => encrypted(store) });
    await device.writeAll(FILES);
    expect((await device.status()).plan).toHaveLength(2);
    expect(await device.pull()).toMatchObject({ success: true, changes: [] });
    expect(await snapshot(store)).toEqual({});
  });

  it('that is replaced starts a merge, which deletes nothing', async () => {
    const { device, store, connect } = await synced();
    await store.uploadFile(KEY_FILE, cheapKeyFile());
    expect(await device.syncCleanly()).toMatchObject({ filesUploaded: 2, filesDeleted: 0 });
    expect(await remoteTree(connect())).toEqual(FILES);
  });

  it('that is replaced during a run fails its listing', async () => {
    const { adapter, store } = await synced();
    await adapter.ensureFolder();
    await store.uploadFile(KEY_FILE, cheapKeyFile());
    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await failure(adapter.listFiles())).toMatchObject({ code: 'REMOTE_CHANGED' });
    }
  });
});

describe('changePassword', () => {
  it('writes the key file alone, and only the new password opens it', async () => {
    const { device, adapter, store, spy } = await synced();
    spy.calls.length = 0;
    await adapter.changePassword('next');
    expect(spy.writes()).toEqual([KEY_FILE]);
    await adapter.ensureFolder();
    expect(await remoteTree(adapter)).toEqual(FILES);

    expect(await failure(device.sync())).toMatchObject({ code: 'AUTH_FAILED' });
    await device.restart({ connect: () => encrypted(store, 'next') });
    await device.remove('a.txt');
    expect((await device.syncCleanly()).changes).toMatchObject([{ action: 'deleteRemote' }]);
    expect(device.spy.transfers()).toEqual([]);
  });

  it('succeeds if only the reply is lost', async () => {
    const { adapter, spy } = await synced();
    spy.once('after', ['uploadFile'], () => Promise.reject(new SyncError('NETWORK', 'Lost.')));
    await adapter.changePassword('next');
    expect(await remoteTree(adapter)).toEqual(FILES);
  });

  it('changes nothing for a wrong or empty password, or on an empty remote', async () => {
    const { adapter, store } = await synced();
    const [before, empty] = [await snapshot(store), new MemoryAdapter()];
    expect((await failure(encrypted(store, 'wrong').changePassword('next'))).code).toBe(
      'AUTH_FAILED',
    );
    expect((await failure(adapter.changePassword(''))).code).toBe('INVALID_OPTION');
    expect((await failure(encrypted(empty).changePassword('next'))).code).toBe('REMOTE_NOT_FOUND');
    expect([await snapshot(store), await snapshot(empty)]).toEqual([before, {}]);
  });

  it('does not undo a change that another device makes meanwhile', async () => {
    const { adapter, store, spy } = await synced((inner) => fiveMethodsOnly(inner));
    const theirs = cheapKeyFile();
    spy.once('before', ['ensureFolder'], () => store.uploadFile(KEY_FILE, theirs));
    expect((await failure(adapter.changePassword('next'))).code).toBe('REMOTE_CHANGED');
    expect(Buffer.from(await store.downloadFile(KEY_FILE))).toEqual(theirs);
  });
});

describe('turning encryption on', () => {
  it.each([
    ['with an id', (store) => store],
    ['with none', (store) => fiveMethodsOnly(store, 'sha256')],
  ])('over plain files on a remote %s uploads each again, and deletes none', async (_, shape) => {
    const store = new MemoryAdapter();
    const spy = new Spy(shape(store));
    const device = await Device.create({ connect: () => spy.adapter });
    await device.writeAll(FILES);
    await device.syncCleanly();
    await device.restart({ connect: () => encrypted(spy.adapter) });
    const result = await device.syncCleanly();
    expect(result).toMatchObject({ filesUploaded: 2, filesDeleted: 0 });
    expect(result.skipped.map(({ path }) => path)).toEqual(Object.keys(FILES));
    expect(await remoteTree(device.spy.adapter)).toEqual(FILES);
    expect(await remoteTree(store)).toMatchObject(FILES);
  });
});
