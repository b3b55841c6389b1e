import * as fs from 'node:fs';
import { SyncClient } from '@cloud-sync/core';
import { remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { MONDAY, onDisk, onRemote, pathsOf, until, watch } from '../accidents/support.js';
import { setUp } from '../support.js';
import { withSwitch } from './support.js';

/** A trash with a deleted file, then a replaced one, then a loser. */
async function withTrash() {
  const { remote, network } = withSwitch();
  const { device } = await setUp(undefined, remote);
  await device.write('d/e/gone', 'deleted text', MONDAY);
  onDisk(device, { replaced: 'old', argued: 'base' });
  await device.syncCleanly();
  for (const files of [{ 'd/e/gone': null }, { replaced: 'new' }, { argued: 'theirs' }]) {
    await onRemote(remote, files);
    if (files.argued) await device.write('argued', 'mine');
    await device.syncCleanly({ onConflict: 'remoteWins' });
  }
  network.calls.length = 0;
  const client = new SyncClient({ adapter: remote });
  const localPath = device.root;
  const [loser, replaced, deleted] = await client.listTrash({ localPath });
  return { device, remote, network, client, localPath, loser, replaced, deleted };
}

describe('listTrash', () => {
  it('tells what, why and when, newest first, with no request', async () => {
    const started = Date.now();
    const { device, network, loser, replaced, deleted } = await withTrash();
    expect(structuredClone([loser, replaced, deleted])).toMatchObject([
      { path: 'argued', reason: 'conflict', sizeBytes: 4 },
      { path: 'replaced', reason: 'replaced', sizeBytes: 3 },
      { path: 'd/e/gone', reason: 'deleted', sizeBytes: 12 },
    ]);
    expect(deleted.trashedAt.getTime()).toBeGreaterThanOrEqual(started);
    expect([await device.read(deleted.keptAt), network.calls]).toEqual(['deleted text', []]);
  });

  it('is empty for a folder that has never synced, and creates nothing', async () => {
    const { device, remote } = await setUp();
    expect(await new SyncClient({ adapter: remote }).listTrash({ localPath: device.root })).toEqual(
      [],
    );
    expect(fs.readdirSync(device.root)).toEqual([]);
  });

  it('leaves out what was removed by hand', async () => {
    const { device, client, localPath, replaced } = await withTrash();
    await device.remove(replaced.keptAt);
    expect(pathsOf(await client.listTrash({ localPath }))).toEqual(['argued', 'd/e/gone']);
  });
});

describe('restore', () => {
  it('brings a deleted file back with its folders, offline, and the next run sends it', async () => {
    const { device, remote, network, client, localPath, deleted } = await withTrash();
    expect(await client.restore({ localPath, entry: deleted })).toBe('d/e/gone');
    expect([await device.read('d/e/gone'), network.calls]).toEqual(['deleted text', []]);
    await device.syncCleanly();
    expect(await remoteTree(remote)).toMatchObject({ 'd/e/gone': 'deleted text' });
  });

  it('never overwrites: a name that is taken gives a new one beside it', async () => {
    const { device, client, localPath, replaced } = await withTrash();
    const written = await client.restore({ localPath, entry: replaced });
    expect(await device.tree()).toEqual({ argued: 'theirs', replaced: 'new', [written]: 'old' });
  });

  it('writes to `to`, and never over what is there', async () => {
    const { device, client, localPath, loser, replaced } = await withTrash();
    expect(await client.restore({ localPath, entry: loser, to: 'old/mine' })).toBe('old/mine');
    await client.restore({ localPath, entry: replaced, to: 'old/mine' }).catch(() => {});
    expect(await device.read('old/mine')).toBe('mine');
  });

  it('an edit of the restored file does not reach into the trash', async () => {
    const { device, client, localPath, deleted } = await withTrash();
    await client.restore({ localPath, entry: deleted });
    await device.write('d/e/gone', 'edited in place');
    expect(await device.trash()).not.toContain('edited in place');
  });

  it('refuses a place outside the folder, in its state, or behind a link', async () => {
    const { device, client, localPath, loser } = await withTrash();
    const outside = await tempFolder();
    fs.symlinkSync(outside, device.pathOf('link'), 'junction');
    for (const to of ['../out', `${outside}/out`, '.cloud-sync/x', 'link/out']) {
      await expect(client.restore({ localPath, entry: loser, to }), to).rejects.toHaveProperty(
        'code',
      );
    }
    expect(fs.readdirSync(outside)).toEqual([]);
  });

  it('refuses an entry that is not in the trash', async () => {
    const { device, client, localPath, deleted } = await withTrash();
    await device.remove(deleted.keptAt);
    for (const keptAt of [deleted.keptAt, 'replaced', '.cloud-sync/trash/../../replaced']) {
      const restoring = client.restore({ localPath, entry: { ...deleted, keptAt } });
      await expect(restoring, keptAt).rejects.toHaveProperty('code');
    }
    expect(await device.tree()).toEqual({ argued: 'theirs', replaced: 'new' });
  });

  it.skipIf(process.platform === 'win32')('keeps a private file private', async () => {
    const { device, remote } = await setUp({ 'diary/a': 'secret', b: '1', c: '2' });
    fs.chmodSync(device.pathOf('diary'), 0o700);
    await onRemote(remote, { 'diary/a': null });
    await device.syncCleanly();
    const [client, localPath] = [new SyncClient({ adapter: remote }), device.root];
    await client.restore({ localPath, entry: (await client.listTrash({ localPath }))[0] });
    expect(fs.statSync(device.pathOf('diary')).mode & 0o777).toBe(0o700);
  });

  it('under a watcher, the file goes up by itself', async () => {
    const { device, remote, localPath, deleted } = await withTrash();
    const { client, ran } = watch(device);
    await ran();
    await client.restore({ localPath, entry: deleted });
    await until(async () => expect(await remote.statFile('d/e/gone')).not.toBeNull());
  });
});
