import { SyncError } from '@cloud-sync/core';
import { remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { numbered, setUp } from '../support.js';
import {
  each,
  onDisk,
  onRemote,
  pathsOf,
  RECEIVING,
  runner,
  runOnce,
  SENDING,
  untilLocal,
  untilRemote,
  watch,
} from './support.js';

const PHOTOS = numbered(3, 'photos/');
const REST = numbered(5);
const ALL = { ...PHOTOS, ...REST };
const IGNORING = { ignore: ['photos/'] };

describe('a path that was ignored is refilled', () => {
  it.each(SENDING)('a folder cleared to save space stays on the remote: %s', async (_, way) => {
    const { device, remote } = await setUp(ALL);
    await runOnce(device, way, IGNORING);
    await device.remove('photos');
    await runOnce(device, way, IGNORING);
    for (let run = 0; run < 2; run++) await runOnce(device, way);
    expect(await remoteTree(remote)).toEqual(ALL);
    await device.syncCleanly();
    expect(await device.tree()).toEqual(ALL);
  });

  it.each(RECEIVING)('a folder cleared on the remote stays here: %s', async (_, way) => {
    const { device, remote } = await setUp(ALL);
    await runOnce(device, way, IGNORING);
    await onRemote(remote, each(PHOTOS, null));
    await runOnce(device, way, IGNORING);
    for (let run = 0; run < 2; run++) await runOnce(device, way);
    expect(await device.tree()).toEqual(ALL);
    await device.syncCleanly();
    expect(await remoteTree(remote)).toEqual(ALL);
  });

  it('when the folder went before the first run that ignored it', async () => {
    const { device } = await setUp(ALL);
    await device.remove('photos');
    await device.syncCleanly(IGNORING);
    expect((await device.syncCleanly()).filesDownloaded).toBe(3);
  });

  it('when the folder went after the last run that ignored it', async () => {
    const { device } = await setUp(ALL);
    await device.syncCleanly(IGNORING);
    await device.remove('photos');
    expect((await device.syncCleanly()).filesDownloaded).toBe(3);
  });

  it('when the rule comes and goes in .syncignore, under one watcher', async () => {
    const { device, remote } = await setUp(ALL);
    const { watcher, ran } = watch(device);
    await ran();
    onDisk(device, { '.syncignore': 'photos/' });
    await untilRemote(remote, { ...ALL, '.syncignore': 'photos/' });
    onDisk(device, { photos: null });
    await watcher.syncNow();
    onDisk(device, { '.syncignore': null });
    await untilLocal(device, ALL);
    await untilRemote(remote, ALL);
  });

  it('when another device adds and drops the rule', async () => {
    const { device, remote } = await setUp(ALL);
    await onRemote(remote, { '.syncignore': 'photos/' });
    await device.syncCleanly();
    await device.remove('photos');
    await onRemote(remote, { '.syncignore': '' });
    await device.syncCleanly();
    expect(await device.tree()).toEqual({ ...ALL, '.syncignore': '' });
  });

  it('and what was edited meanwhile, on one side, is no conflict', async () => {
    const { device, remote } = await setUp(ALL);
    await device.syncCleanly(IGNORING);
    await device.write('photos/0', 'edited here');
    await onRemote(remote, { 'photos/1': 'edited there' });
    const result = await device.syncCleanly({ onConflict: 'askUser' });
    expect(result).toMatchObject({ filesUploaded: 1, filesDownloaded: 1 });
  });

  it('and once it is in step again, its deletes travel', async () => {
    const { device } = await setUp(ALL);
    await device.syncCleanly(IGNORING);
    await device.syncCleanly();
    await device.remove('photos/0');
    expect((await device.syncCleanly()).changes).toEqual([
      { action: 'deleteRemote', path: 'photos/0' },
    ]);
  });
});

describe('ignore rules come first', () => {
  const RULES = { '.syncignore': '.env' };

  it.each(RECEIVING)("a new device obeys the remote's .syncignore: %s", async (_, way) => {
    const { device, remote } = await setUp();
    await onRemote(remote, { ...RULES, a: '1' });
    await device.write('.env', 'secret');
    await runOnce(device, way);
    expect(await remoteTree(remote)).toEqual({ ...RULES, a: '1' });
    expect(await device.tree()).toEqual({ ...RULES, a: '1', '.env': 'secret' });
  });

  it('status plans by the rules that the run would settle on', async () => {
    const { device, remote } = await setUp();
    await onRemote(remote, RULES);
    await device.write('.env', 'secret');
    expect(pathsOf((await device.status()).plan)).toEqual(['.syncignore']);
    expect(await device.everything()).toEqual({ '.env': 'secret' });
  });

  it('a changed rule that comes down holds back a new local file, and a new remote one', async () => {
    const { device, remote } = await setUp({ '.syncignore': '*.log' });
    await onRemote(remote, { '.syncignore': '.env\n*.iso', 'big.iso': 'big' });
    await device.write('.env', 'secret');
    expect(pathsOf((await device.syncCleanly()).changes)).toEqual(['.syncignore']);
  });

  it.each(SENDING)('a rule that is saved with the file holds it back: %s', async (_, way) => {
    const { device, remote } = await setUp({ a: '1' });
    const run = await runner(device, way);
    onDisk(device, { '.env': 'secret', ...RULES });
    await run();
    expect(await remoteTree(remote)).toEqual({ a: '1', ...RULES });
  });

  it('nothing goes up while the rules cannot be fetched', async () => {
    const { device, remote } = await setUp();
    await onRemote(remote, RULES);
    await device.write('.env', 'secret');
    device.spy.before = ({ method }) => {
      if (method.startsWith('download')) throw new SyncError('UNAVAILABLE', 'try later');
    };
    const outcome = await device.sync({ retries: 0 }).catch(() => ({ success: false }));
    expect(outcome.success).toBe(false);
    expect(await remoteTree(remote)).toEqual(RULES);
  });

  it.each(['remoteWins', 'keepBoth', 'askUser'] as const)(
    "the remote's rules count when they are in conflict: %s",
    async (onConflict) => {
      const { device, remote } = await setUp();
      await onRemote(remote, RULES);
      await device.writeAll({ '.syncignore': '*.log', '.env': 'secret' });
      await device.sync({ onConflict });
      expect(await remoteTree(remote)).not.toHaveProperty(['.env']);
    },
  );

  it('each of 2,000 lines counts', async () => {
    const { device, remote } = await setUp();
    const lines = Array.from({ length: 1000 }, (_, n) => `*.x${n}\nbuild${n}/`).join('\n');
    await device.writeAll({ '.syncignore': lines, 'a.x999': '', 'build0/a': '', 'a.x1000': '' });
    await device.syncCleanly();
    expect(Object.keys(await remoteTree(remote)).sort()).toEqual(['.syncignore', 'a.x1000']);
  });
});
