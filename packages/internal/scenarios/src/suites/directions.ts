import { expect } from 'vitest';
import type { Scenario, World } from '../world.js';

/** `push` and `pull` change one side only, and delete only when told to. */
export function directions(scenario: Scenario): void {
  scenario('push overwrites the remote, and deletes nothing', async (world) => {
    const { b } = world;
    await diverge(world);
    const before = await b.tree();
    expect(await b.push()).toMatchObject({ success: true, filesDownloaded: 0, filesDeleted: 0 });
    expect(await b.tree()).toEqual(before);
    expect(await world.remoteFiles()).toEqual({ ...before, newOnA: 'a', goneOnB: '3' });
  });

  scenario('pull overwrites the folder, and keeps an unsynced edit in the trash', async (world) => {
    const { b } = world;
    await diverge(world);
    const before = await world.remoteFiles();
    const result = await b.pull();
    expect(result).toMatchObject({ success: true, filesUploaded: 0, filesDeleted: 0 });
    expect(await b.kept(result, 'both')).toBe('by b');
    expect(await b.tree()).toEqual({ ...before, newOnB: 'b', goneOnA: '2' });
    expect(b.spy.writes()).toEqual([]);
  });

  scenario('push with mirror makes the remote equal the folder', async (world) => {
    const { b } = world;
    await diverge(world);
    const before = await b.tree();
    expect(await b.push({ deletes: 'mirror' })).toMatchObject({ success: true, filesDeleted: 2 });
    expect(await b.tree()).toEqual(before);
    expect(await world.remoteFiles()).toEqual(before);
  });

  scenario(
    'pull with mirror makes the folder equal the remote, through the trash',
    async (world) => {
      const { b } = world;
      await diverge(world);
      const before = await world.remoteFiles();
      expect(await b.pull({ deletes: 'mirror' })).toMatchObject({ success: true, filesDeleted: 2 });
      expect(await b.tree()).toEqual(before);
      expect(await b.trash()).toEqual(['1', '2', 'b', 'by b']);
      expect(b.spy.writes()).toEqual([]);
    },
  );

  scenario('push with tracked deletes spares what it never synced', async (world) => {
    await diverge(world);
    expect(await world.b.push({ deletes: 'tracked' })).toMatchObject({ filesDeleted: 1 });
    expect(await world.remoteFiles()).toEqual({ ...(await world.b.tree()), newOnA: 'a' });
  });

  scenario("sync with deletes: 'never' brings a deleted file back", async (world) => {
    await world.share({ gone: 'gone', kept: 'kept' });
    await world.a.remove('gone');
    expect(await world.a.syncCleanly({ deletes: 'never' })).toMatchObject({ filesDeleted: 0 });
    await world.expectEverywhere({ gone: 'gone', kept: 'kept' });
  });

  scenario(
    'One-sided filter: mirror spares an ignored file that only the remote has',
    async (world) => {
      const { a, b } = world;
      await a.writeAll({ 'tmp/x': 'x', stray: 'stray' });
      await a.syncCleanly();
      await b.write('kept', 'kept');
      expect(await b.push({ deletes: 'mirror', ignore: ['tmp/'] })).toMatchObject({
        success: true,
      });
      expect(await world.remoteFiles()).toEqual({ 'tmp/x': 'x', kept: 'kept' });
    },
  );
}

/** Leaves a's changes on the remote, and b's not yet synced. */
async function diverge({ a, b, share }: World): Promise<void> {
  await share({ both: '0', editedOnA: '1', goneOnA: '2', goneOnB: '3', same: '4' });
  await a.writeAll({ both: 'by a', editedOnA: 'edited', newOnA: 'a' });
  await a.remove('goneOnA');
  await a.syncCleanly();
  await b.writeAll({ both: 'by b', newOnB: 'b' });
  await b.remove('goneOnB');
}
