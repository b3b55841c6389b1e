import type { Interceptor } from '@cloud-sync/drive-stand-in';
import { Device } from '@cloud-sync/scenarios';
import { describe, expect, test } from 'vitest';
import { bytes, pathsOf, SCOPES, setUp, sha256, withDevice, withSynced } from './support.js';

const PATHS = ['d/a', 'd/sub/b', 'k1', 'k2', 'k3'];
const KEPT = ['k1', 'k2', 'k3'];

test.each(SCOPES)('in %s a new process gets changes with no listing', async (scope) => {
  const { drive, store, device, put, item, localPaths } = await withSynced(PATHS, scope);
  expect((await device.syncCleanly()).changes).toEqual([]);
  expect(drive.requests).toHaveLength(2);
  put('d/a', 'edited');
  put('d/new');
  item('k1').name = 'renamed';
  store.destroy(item('k2'));
  await device.restart();
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/a', 'd/new', 'd/sub/b', 'k3', 'renamed']);
  expect([await device.read('d/a'), drive.count('startToken')]).toEqual(['edited', 0]);
});

describe.each([false, true])('with entries for descendants: %s', (namesDescendants) => {
  async function synced() {
    const world = await withDevice();
    Object.assign(world.drive.changes, { namesDescendants, shortPages: 2 });
    for (const path of PATHS) world.put(path);
    const pathsAfterSync = async () => {
      await world.device.restart();
      await world.device.syncCleanly();
      expect(world.drive.count('startToken')).toBe(1);
      return Object.keys(await world.device.tree()).sort();
    };
    await pathsAfterSync();
    return { ...world, pathsAfterSync };
  }

  test('a folder is renamed, leaves and comes back', async () => {
    const { drive, top, root, item, pathsAfterSync } = await synced();
    const folder = item('d');
    folder.name = 'e';
    expect(await pathsAfterSync()).toEqual(['e/a', 'e/sub/b', ...KEPT]);
    expect(drive.count('download')).toBe(PATHS.length);
    folder.parent = top.id;
    expect(await pathsAfterSync()).toEqual(KEPT);
    folder.parent = root.id;
    expect(await pathsAfterSync()).toEqual(['e/a', 'e/sub/b', ...KEPT]);
  });

  test('a folder is trashed and restored', async () => {
    const { item, pathsAfterSync } = await synced();
    const folder = item('d');
    folder.explicitlyTrashed = true;
    expect(await pathsAfterSync()).toEqual(KEPT);
    folder.explicitlyTrashed = false;
    expect(await pathsAfterSync()).toEqual(PATHS);
  });
});

test('views, and changes elsewhere in the account, cost nothing more', async () => {
  const { drive, store, top, device, item } = await withSynced(PATHS);
  drive.changes.view(item('d'));
  drive.changes.view(item('d/a'));
  store.put(top, 'Elsewhere/x', 'x');
  expect([(await device.syncCleanly()).changes, drive.requests.length]).toEqual([[], 2]);
});

test.each([400, 404, 410] as const)(
  'a token refused with %i leads to a listing',
  async (status) => {
    const { drive, device, put, localPaths } = await withSynced(KEPT);
    put('new');
    drive.changes.expireTokens(status);
    await device.syncCleanly();
    expect(await localPaths()).toEqual([...KEPT, 'new']);
  },
);

test('a log that lags behind own writes undoes none of them', async () => {
  const { drive, device, item, tree, text } = await withSynced(PATHS);
  // The run's last read then brings entries from before its writes.
  drive.intercept('changes', (serve) => {
    const reply = serve();
    for (const path of KEPT) drive.changes.view(item(path));
    drive.changes.freeze();
    return reply;
  });
  await device.write('k1', 'edited');
  await device.rename('k2', 'moved');
  await device.remove('k3');
  for (const phase of ['lagging', 'still lagging', 'caught up']) {
    if (phase === 'caught up') drive.changes.catchUp();
    const { changes } = await device.syncCleanly();
    expect(changes, phase).toHaveLength(phase === 'lagging' ? 3 : 0);
    await device.restart();
  }
  expect([tree().slice(-2), text('k1')]).toEqual([['k1', 'moved'], 'edited']);
});

test('an edit that the log misses is not overwritten', async () => {
  const { drive, device, put, text } = await withSynced(KEPT);
  drive.changes.unlogged(() => put('k1', 'theirs'));
  await device.write('k1', 'ours');
  const result = await device.sync({ onConflict: 'askUser' });
  expect(result).toMatchObject({ errors: [], unresolvedConflicts: [{ path: 'k1' }] });
  expect(text('k1')).toBe('theirs');
});

test('a rename that the log misses is found when a write meets it', async () => {
  const { drive, device, item, localPaths } = await withSynced(PATHS);
  drive.changes.unlogged(() => (item('d').name = 'e'));
  await device.write('d/new', 'new');
  await device.syncCleanly();
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/new', 'e/a', 'e/sub/b', ...KEPT]);
});

test('a stale or false entry deletes nothing, though the search lacks the file too', async () => {
  const { drive, device, item, localPaths } = await withSynced(KEPT);
  const file = item('k1');
  file.explicitlyTrashed = true;
  drive.search.freeze();
  drive.changes.freeze();
  file.explicitlyTrashed = false;
  const changes = [{ fileId: item('k2').id, removed: true }, { changeType: 'drive' }];
  drive.intercept('changes', (serve) => {
    const body = serve().body as { changes: object[] };
    return { status: 200, body: { ...body, changes: [...body.changes, ...changes] } };
  });
  await device.syncCleanly();
  expect(await localPaths()).toEqual(KEPT);
});

test('a file that changes between its entry and its download arrives whole', async () => {
  const { drive, device, put } = await withSynced(KEPT);
  put('k1', 'second');
  drive.intercept('download', (serve) => (put('k1', 'thirds'), serve()));
  await device.syncCleanly();
  expect(await device.read('k1')).toBe('thirds');
});

test('a listing finds what changed just before it, though the search does not show it', async () => {
  const { drive, adapter, put, item } = await setUp();
  const state = new Map<string, string>();
  const list = async () => (await adapter.feed.start({ state }), adapter.listFiles({ state }));
  put('gone');
  await list();
  drive.search.freeze();
  put('new/deep/a');
  item('gone').explicitlyTrashed = true;
  expect(pathsOf(await list())).toEqual(['new/deep/a']);
});

test('what is skipped is reported by every run, until it goes', async () => {
  const { store, root, device, item } = await withSynced(PATHS);
  const doc = store.add(item('d'), 'Plan', { mimeType: 'application/vnd.google-apps.document' });
  const slashed = store.add(root, '2025/26');
  const skipped = async () => (await device.syncCleanly()).skipped.map(({ path }) => path).sort();
  for (let run = 0; run < 2; run++) expect(await skipped()).toEqual(['2025／26', 'd/Plan']);
  doc.explicitlyTrashed = true;
  slashed.name = '2025';
  expect(await skipped()).toEqual([]);
});

test('a synced file that is given a slash is not taken for deleted', async () => {
  const { device, item, localPaths } = await withSynced(PATHS);
  item('d/a').name = 'a/b';
  await device.syncCleanly();
  expect(await localPaths()).toEqual(PATHS);
});

test('a renamed sync folder is left, and a new one is filled', async () => {
  const { store, top, root, device } = await withSynced(['a']);
  root.name = 'archive';
  await device.syncCleanly();
  expect(store.tree(top)).toEqual([
    'App/',
    'App/archive/',
    'App/archive/a',
    'App/data/',
    'App/data/a',
  ]);
});

describe('in a bulk upload, which does not search its own new folders', () => {
  async function race(theirs: string) {
    const world = await withDevice();
    for (let n = 10; n < 40; n++) await world.device.write(`d/${n}`, 'ours');
    world.drive.intercept(
      'upload',
      (serve, { body }) => {
        if (body.includes('"name":"39"')) world.put('d/39', theirs);
        return serve();
      },
      { times: Infinity },
    );
    await world.device.syncCleanly({ concurrency: 1 });
    const { skipped } = await world.device.syncCleanly();
    const twins = world.store
      .children(world.item('d'))
      .filter((one) => one.name === '39' && !one.explicitlyTrashed);
    return {
      skipped,
      local: await world.device.read('d/39'),
      hashes: twins.map(({ blob }) => blob?.sha256),
    };
  }

  test('an equal file that another device creates is kept once', async () => {
    expect(await race('ours')).toEqual({ skipped: [], local: 'ours', hashes: [sha256('ours')] });
  });

  test('a different one stays as a reported twin', async () => {
    expect(await race('theirs')).toMatchObject({
      skipped: [{ path: 'd/39' }],
      local: 'ours',
      hashes: [sha256('theirs'), sha256('ours')],
    });
  });

  test('a folder that is trashed midway swallows nothing', async () => {
    const { drive, connect, device, item } = await withDevice();
    for (let n = 10; n < 40; n++) await device.write(`${n < 35 ? 'd' : 'e'}/${n}`, `${n}`);
    drive.intercept('upload', (serve) => ((item('e').explicitlyTrashed = true), serve()), {
      skip: 25,
    });
    await device.syncCleanly({ concurrency: 1 });
    const other = await Device.create({ connect: () => connect() });
    await other.syncCleanly();
    expect(Object.keys(await other.tree())).toHaveLength(30);
  });
});

test('an own upload is found by a later process, though search and log both lag', async () => {
  const { drive, connect, tree } = await setUp();
  const state = new Map<string, string>();
  drive.search.freeze();
  await connect().uploadFile('d/a', bytes('a'), { state });
  await connect().uploadFile('d/b', bytes('b'), { state });
  expect(await connect().statFile('d/a', { state })).toMatchObject({ sha256: sha256('a') });
  expect(tree()).toEqual(['d/', 'd/a', 'd/b']);
});

test('a bulk download, which looks at no file first, ends right though files change under it', async () => {
  const { drive, device, put, item } = await withDevice();
  for (let n = 10; n < 40; n++) put(`${n}`, 'listed');
  const change: Interceptor = (serve) => {
    put('37', 'edited');
    put('38', 'edited and longer');
    item('39').explicitlyTrashed = true;
    return serve();
  };
  drive.intercept('download', change, { skip: 22 });
  await device.syncCleanly({ concurrency: 1 });
  await device.syncCleanly();
  const tree = await device.tree();
  expect([tree[37], tree[38], tree[39]]).toEqual(['edited', 'edited and longer', undefined]);
});

test('a folder that is in the trash when its arrival is read comes whole once it is restored', async () => {
  const { drive, store, top, root, device, localPaths } = await withSynced(KEPT);
  const folder = store.items.get(store.put(top, 'd/a', 'a').parent ?? '') ?? top;
  await device.syncCleanly();
  folder.parent = root.id;
  drive.changes.freeze();
  folder.explicitlyTrashed = true;
  await device.syncCleanly();
  folder.explicitlyTrashed = false;
  drive.changes.catchUp();
  await device.syncCleanly();
  expect(await localPaths()).toEqual(['d/a', ...KEPT]);
});
