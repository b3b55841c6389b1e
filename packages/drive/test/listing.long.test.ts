import type { ListOptions } from '@cloud-sync/core';
import type { DriveAdapter } from '@cloud-sync/drive';
import { refusal } from '@cloud-sync/drive-stand-in';
import { describe, expect, test } from 'vitest';
import { bytes, failure, pathsOf, retry, SCOPES, setUp, sha256 } from './support.js';

async function list(adapter: DriveAdapter, options: ListOptions = {}) {
  const skipped: Record<string, string> = {};
  const files = await adapter.listFiles({
    ...options,
    onSkipped: ({ path, reason }) => (skipped[path] = reason),
  });
  return { files, paths: pathsOf(files), skipped };
}

describe('pages', () => {
  test('go past 1,000 files, and a failed one is repeated alone', async () => {
    const { drive, adapter, root, addFile } = await setUp();
    for (let n = 0; n < 2100; n++) addFile(root, `${n}`, '');
    drive.intercept('list', () => refusal(503, 'backendError'), { skip: 3 });
    expect((await adapter.listFiles({ retry })).size).toBe(2100);
    expect(drive.count('list')).toBe(2 + 3 + 1);
  });

  test('start again when Drive refuses a page token', async () => {
    const { drive, adapter, put } = await setUp();
    for (const name of 'abcde') put(name);
    drive.search.ragged = true;
    drive.intercept('list', (serve) => (drive.search.expirePageTokens(), serve()), { skip: 3 });
    expect(pathsOf(await adapter.listFiles())).toEqual(['a', 'b', 'c', 'd', 'e']);
  });

  test('that never end are an error', async () => {
    const { drive, adapter } = await setUp();
    const page = { status: 200, body: { files: [], nextPageToken: 'again' } };
    drive.intercept('list', () => page, { skip: 2, times: Infinity });
    expect((await failure(adapter.listFiles())).code).toBe('LISTING_INCOMPLETE');
  });

  test("that are incomplete, or not Drive's, are never taken for an empty folder", async () => {
    const { drive, adapter, put } = await setUp();
    put('a');
    drive.intercept('list', () => ({ status: 200, body: bytes('<h1>Sign in</h1>') }), { skip: 2 });
    expect((await failure(adapter.listFiles())).code).toBe('UNAVAILABLE');
    drive.search.incomplete = true;
    expect((await failure(adapter.listFiles())).code).toBe('LISTING_INCOMPLETE');
  });
});

describe.each(SCOPES)('a search that misleads, in %s', (scope) => {
  const PATHS = ['a/1', 'a/deep/er/2', 'a/deep/er/3', 'b/4', 'b/5'];
  async function synced() {
    const world = await setUp(scope);
    for (const path of PATHS) world.put(path);
    return { ...world, known: await world.connect().listFiles() };
  }

  test('finding nothing in many folders is asked again for each', async () => {
    const { drive, adapter } = await synced();
    drive.search.omitFromBatches = () => true;
    expect(pathsOf(await adapter.listFiles())).toEqual(PATHS);
  });

  test.each(['4', 'deep'])('leaving out "%s" loses no known file', async (name) => {
    const { drive, adapter, known } = await synced();
    drive.search.omitFromBatches = (item) => item.name === name;
    expect(pathsOf(await adapter.listFiles({ known }))).toEqual(PATHS);
  });

  test('leaving out the file that replaced a known one does not look like a delete', async () => {
    const { drive, store, adapter, known, item, put } = await synced();
    store.destroy(item('b/4'));
    put('b/4', 'saved again');
    drive.search.omitFromBatches = ({ name }) => name === '4';
    expect((await adapter.listFiles({ known })).get('b/4')?.sha256).toBe(sha256('saved again'));
  });

  test("lagging behind an earlier process's writes is overruled", async () => {
    const { drive, adapter, connect } = await synced();
    drive.search.freeze();
    await adapter.uploadFile('new/folder/6', bytes('new'));
    await adapter.uploadFile('a/1', bytes('edited'));
    await adapter.moveFile('b/4', 'b/moved');
    const known = await adapter.listFiles();
    expect(pathsOf(known)).toEqual([...PATHS.slice(0, 3), 'b/5', 'b/moved', 'new/folder/6']);
    expect(known.get('a/1')?.sha256).toBe(sha256('edited'));
    expect(await connect().listFiles({ known })).toEqual(known);
  });

  test('does not hide a real delete, or a move out of the folder', async () => {
    const { store, top, adapter, known, item } = await synced();
    store.destroy(item('a/1'));
    store.destroy(item('a/deep'));
    item('b/4').parent = top.id;
    expect(pathsOf(await adapter.listFiles({ known }))).toEqual(['b/5']);
  });

  test('proves no delete when the check by id fails', async () => {
    const { drive, store, adapter, known, item } = await synced();
    store.destroy(item('a/1'));
    drive.intercept('get', () => ({ status: 404, body: bytes('No route') }));
    expect((await failure(adapter.listFiles({ known }))).code).toBe('UNAVAILABLE');
  });
});

test('a known file in the trash, or in a folder there, is gone', async () => {
  const { adapter, put, item } = await setUp();
  for (const path of ['a', 'b/c/d', 'e']) put(path);
  const known = await adapter.listFiles();
  item('a').explicitlyTrashed = true;
  item('b').explicitlyTrashed = true;
  expect(pathsOf(await adapter.listFiles({ known }))).toEqual(['e']);
});

describe('twins', () => {
  test('of a file: the oldest syncs, every time, and the other is reported and spared', async () => {
    const { root, connect, addFile, store } = await setUp();
    const [oldest, ...others] = ['one', 'two', 'six'].map((text) => addFile(root, 'a', text));
    for (const twin of others) store.write(twin, 'edited last');
    const { files, skipped } = await list(connect());
    expect(files.get('a')?.sha256).toBe(sha256('one'));
    expect(skipped).toEqual({ a: expect.stringContaining('several files') });
    await connect().uploadFile('a', bytes('new'), { expected: files.get('a') });
    expect(oldest?.blob?.sha256).toBe(sha256('new'));
    expect(others.map(({ blob }) => blob?.bytes.toString())).toEqual([
      'edited last',
      'edited last',
    ]);
  });

  test('of a folder, or of the sync folder, are one folder', async () => {
    const { store, top, root, connect, addFile } = await setUp();
    const id = await connect().id();
    addFile(store.add(root, 'docs'), 'a', 'a');
    const b = addFile(store.add(root, 'docs'), 'b', 'b');
    addFile(store.add(store.add(store.add(top, 'App'), 'data'), 'docs'), 'c', 'c');
    expect(await list(connect())).toMatchObject({
      paths: ['docs/a', 'docs/b', 'docs/c'],
      skipped: {},
    });
    expect(await connect().id()).toBe(id);
    await connect().uploadFile('docs/b', bytes('in place'));
    expect(b.blob?.sha256).toBe(sha256('in place'));
  });

  test('of the sync folder keep their known files when the search lags', async () => {
    const { drive, store, top, connect, addFile } = await setUp();
    const app = store.children(top)[0] ?? top;
    const twin = store.add(app, 'hidden from the search');
    drive.search.freeze();
    twin.name = 'data';
    const file = addFile(twin, 'a', 'a');
    const revision = `${file.id}:${file.blob?.revisionId}`;
    const known = new Map([['a', { lastModified: new Date(), revision }]]);
    expect(pathsOf(await connect().listFiles({ known }))).toEqual(['a']);
  });
});

test('documents and shortcuts are reported, and never deleted or overwritten', async () => {
  const { store, root, adapter, tree } = await setUp();
  const doc = store.add(root, 'Plan', { mimeType: 'application/vnd.google-apps.document' });
  store.add(root, 'Link', { mimeType: 'application/vnd.google-apps.shortcut' });
  expect(await list(adapter)).toMatchObject({
    paths: [],
    skipped: { Plan: expect.stringMatching(/document/), Link: expect.stringMatching(/shortcut/) },
  });
  await adapter.deleteFile('Plan');
  await adapter.deleteFile('Link');
  await adapter.uploadFile('Plan', bytes('a file'));
  expect(tree()).toEqual(['Link', 'Plan', 'Plan']);
  expect(doc.blob).toBeUndefined();
});

test("drive.file does not see a person's files", async () => {
  const { store, root, adapter, put } = await setUp('driveFile');
  put('ours');
  store.put(root, 'theirs', 'dropped in by hand');
  expect(pathsOf(await adapter.listFiles())).toEqual(['ours']);
});

describe('a slash in a name', () => {
  test('in the sync folder is a file of the Dart library, which stays in place', async () => {
    const { root, adapter, connect, addFile, tree, store } = await setUp();
    const file = addFile(root, 'a/b.json', '{"v":1}');
    const expected = (await adapter.listFiles()).get('a/b.json');
    expect(await connect().downloadFile('a/b.json')).toEqual(bytes('{"v":1}'));
    await connect().uploadFile('a/b.json', bytes('{"v":2}'), { expected });
    expect(store.children(root)).toEqual([file]);
    expect(file).toMatchObject({ name: 'a/b.json', blob: { sha256: sha256('{"v":2}') } });
    await connect().deleteFile('a/b.json');
    expect(tree()).toEqual([]);
  });

  test('elsewhere is reported, and what it hides is not taken for deleted', async () => {
    const { adapter, put, item } = await setUp();
    put('2025/report');
    put('notes/a');
    const known = await adapter.listFiles();
    item('2025').name = '2025/26';
    item('notes/a').name = 'a/b';
    const { paths, skipped } = await list(adapter, { known });
    expect(paths).toEqual([]);
    expect(Object.keys(skipped).sort()).toEqual([
      '2025/report',
      '2025／26',
      'notes/a',
      'notes/a／b',
    ]);
  });
});

describe('the sync folder', () => {
  test('is made anew once trashed, and is then another remote', async () => {
    const { root, adapter, put } = await setUp();
    put('a');
    const id = await adapter.id();
    root.explicitlyTrashed = true;
    await adapter.ensureFolder();
    expect(await adapter.id()).not.toBe(id);
    expect((await adapter.listFiles()).size).toBe(0);
  });

  test('stops a run during which it is trashed or replaced', async () => {
    const { store, top, root, adapter, put } = await setUp();
    put('a');
    const known = await adapter.listFiles();
    root.explicitlyTrashed = true;
    store.put(top, 'App/data/other', 'in its replacement');
    for (const call of [
      () => adapter.listFiles({ known }),
      () => adapter.statFile('a'),
      () => adapter.downloadFile('a'),
      () => adapter.uploadFile('b', bytes('b')),
      () => adapter.uploadFile('new/b', bytes('b')),
    ]) {
      expect((await failure(call())).code).toBe('REMOTE_NOT_FOUND');
    }
  });

  test('is not one whose name differs in case, or needs quoting', async () => {
    const { store, top, root, adapter, tree } = await setUp();
    store.put(top, 'app/data/elsewhere', 'x');
    const name = "it's \\' or name != '";
    await adapter.uploadFile(`${name}/${name}`, bytes('x'));
    expect(pathsOf(await adapter.listFiles())).toEqual([`${name}/${name}`]);
    expect([tree().length, store.children(root).length]).toEqual([2, 1]);
  });
});
