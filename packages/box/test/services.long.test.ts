import { describe, expect, it } from 'vitest';
import {
  bytes,
  CONTENT,
  CREATE,
  connect,
  DELETE,
  METADATA,
  MOVE,
  MOVE_FOLDER,
  setUp,
} from './support.js';

const FILES = { 'team/a': 'a', 'team/sub/b': 'b', c: 'c', d: 'd', e: 'e' };
const reported = (result: { errors: { path?: string }[]; skipped: { path: string }[] }) =>
  [...result.errors, ...result.skipped].map(({ path }) => path);

async function synced(behaviour?: Parameters<typeof setUp>[0]) {
  const { box, web, newDevice } = await setUp(behaviour);
  const team = web.receiveShare('team', '7', { a: 'a', 'sub/b': 'b' });
  for (const name of 'cde') web.write(name, name);
  const device = await newDevice();
  await device.syncCleanly();
  await device.restart();
  box.requests.length = 0;
  return { box, web, team, device, newDevice };
}

describe('a shared folder', () => {
  it('is renamed, and stays when it is emptied', async () => {
    const { box, web, team, device } = await synced();
    await device.rename('team', 'crew');
    await device.syncCleanly();
    expect(web.folder('crew')).toBe(team);
    expect([box.count(MOVE_FOLDER), box.count(MOVE)]).toEqual([1, 0]);
    await device.remove('crew');
    await device.syncCleanly();
    expect(web.paths('folder')).toEqual(['crew']);
  });

  it('is renamed even if a file in it was edited too', async () => {
    const { web, team, device } = await synced();
    await device.rename('team', 'crew');
    await device.write('crew/a', 'edited');
    await device.syncCleanly();
    expect(web.folder('crew')).toBe(team);
    expect(web.texts()).toMatchObject({ 'crew/a': 'edited', 'crew/sub/b': 'b' });
  });

  it.each([true, false])(
    'is reported when it is no longer shared, with accessEvents %s',
    async (accessEvents) => {
      const { web, team, device } = await synced({ accessEvents });
      web.setAccess(team, 'none');
      await device.writeAll({ 'team/a': 'edited', 'team/new': 'new', f: 'f' });
      await device.sync();
      for (const run of ['sync', 'pull', 'push'] as const) {
        await device.restart();
        expect(reported(await device[run](run === 'sync' ? {} : { deletes: 'mirror' }))).toContain(
          'team',
        );
      }
      const files = { ...FILES, 'team/a': 'edited', 'team/new': 'new', f: 'f' };
      expect(await device.tree()).toEqual(files);
      expect(web.paths('folder')).toEqual(['team', 'team/sub']);
      web.setAccess(team, 'editor');
      expect((await device.syncCleanly()).skipped).toEqual([]);
      expect(web.texts()).toEqual(files);
    },
  );

  it('frees its name once the local copy of what was lost is moved away', async () => {
    const { web, team, device } = await synced();
    web.setAccess(team, 'none');
    await device.sync();
    await device.rename('team', 'mine');
    await device.syncCleanly();
    await device.syncCleanly();
    await device.write('team/new', 'new');
    expect((await device.syncCleanly()).skipped).toEqual([]);
    expect(['mine/a', 'team/new'].map((path) => String(web.read(path)))).toEqual(['a', 'new']);
    expect(web.folder('team')).not.toBe(team);
  });

  it('is not deleted on its return because the local copy was cleared away meanwhile', async () => {
    const { web, team, device } = await synced();
    web.setAccess(team, 'none');
    await device.sync();
    await device.remove('team');
    await device.syncCleanly();
    web.setAccess(team, 'editor');
    await device.syncCleanly();
    expect([web.texts(), await device.tree()]).toEqual([FILES, FILES]);
  });

  it.each([{}, { othersTrash: 'hidden', beneathTrash: 'not_found' }] as const)(
    "passes on its owner's deletes, with %j",
    async (behaviour) => {
      const { web, device } = await synced(behaviour);
      web.trash('team/a');
      web.trash('team/sub');
      expect((await device.syncCleanly()).skipped).toEqual([]);
      expect(await device.tree()).toEqual({ c: 'c', d: 'd', e: 'e' });
    },
  );

  it('holds up nothing else when its owner is out of space', async () => {
    const { box, web, device } = await synced();
    box.account.quotas.set('7', 2);
    await device.writeAll({ 'team/new': 'new', z: 'z' });
    expect((await device.sync()).errors).toMatchObject([
      { path: 'team/new', code: 'QUOTA_EXCEEDED' },
    ]);
    expect(web.texts()).toEqual({ ...FILES, z: 'z' });
  });

  it('is reported behind terms of service, and tried again', async () => {
    const { web, team, device, newDevice } = await synced();
    team.behindTerms = true;
    await device.writeAll({ 'team/a': 'edited', z: 'z' });
    const fresh = await newDevice();
    for (const it of [device, fresh, fresh]) {
      expect((await it.sync()).errors).toMatchObject([
        { code: 'PERMISSION_DENIED', message: expect.stringContaining('terms') },
      ]);
    }
    expect(Object.keys(await fresh.tree()).sort()).toEqual(['c', 'd', 'e', 'z']);
    team.behindTerms = false;
    for (const it of [device, fresh]) await it.syncCleanly();
    expect(await fresh.tree()).toEqual({ ...FILES, 'team/a': 'edited', z: 'z' });
    expect(web.texts()).toEqual(await fresh.tree());
  });

  it('is never merged with a namesake', async () => {
    const { web, device, newDevice } = await synced();
    const other = web.receiveShare('team', '8', { a: 'theirs', x: 'x' });
    const fresh = await newDevice();
    await device.write('team/a', 'edited');
    for (const it of [device, fresh]) expect(reported(await it.sync())).toContain('team');
    expect(await device.tree()).toEqual({ ...FILES, 'team/a': 'edited' });
    expect(await fresh.tree()).toEqual({ c: 'c', d: 'd', e: 'e' });
    expect(other.children.size).toBe(2);
  });
});

describe('a sync', () => {
  it('compares by SHA-1, and downloads nothing just to hash it', async () => {
    const { box, web, device, newDevice } = await synced({ metadata: 'none' });
    const twin = await newDevice();
    await twin.writeAll(FILES);
    expect((await twin.syncCleanly()).conflicts).toBe(0);
    web.write('c', 'c');
    web.move('d', 'moved');
    await device.syncCleanly();
    expect(await device.tree()).toEqual(web.texts());
    expect([box.count(CONTENT), box.count(CREATE), box.count(METADATA)]).toEqual([0, 0, 0]);
  });

  it('brings an edit of the same length that another program stored under the old hash', async () => {
    const { box, web, device, newDevice } = await synced();
    await connect(box).uploadFile('c', bytes('one'));
    await device.syncCleanly();
    web.write('c', 'two');
    for (const it of [device, await newDevice()]) {
      await it.syncCleanly();
      expect(await it.read('c')).toBe('two');
    }
  });

  it('renames by upload and delete when Box refuses moves', async () => {
    const { box, web, device } = await synced();
    const effect = { status: 403, code: 'access_denied_insufficient_permissions' };
    for (const on of [MOVE, MOVE_FOLDER]) box.inject({ on, times: Infinity, effect });
    await device.rename('team/sub', 'team/other');
    await device.syncCleanly();
    expect(web.texts()).toEqual(await device.tree());
    box.inject({ on: DELETE, times: Infinity, effect });
    await device.rename('team/a', 'team/renamed');
    expect(reported(await device.sync())).toEqual(['team/a']);
    expect(web.texts()['team/renamed']).toBe('a');
  });

  it('only reads under pull and status', async () => {
    const { box, web, device } = await synced();
    web.write('team/new', 'new');
    web.trash('team/sub');
    await device.write('local', 'local');
    await device.status();
    await device.pull();
    expect(box.requests.filter(({ line }) => !line.startsWith('GET '))).toEqual([]);
  });

  it('leaves a folder in the trash that it once pruned and the user has trashed again', async () => {
    const { web, device } = await synced();
    await device.remove('team/sub');
    await device.syncCleanly();
    web.restore('team/sub');
    web.trash('team/sub');
    await device.syncCleanly();
    expect(web.paths('folder')).toEqual(['team']);
  });
});
