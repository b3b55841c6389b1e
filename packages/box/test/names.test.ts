import { describe, expect, it } from 'vitest';
import { bytes, codeOf, connect, setUp } from './support.js';

describe('names', () => {
  it.each(['a\\b', 'tab\t', 'space ', 'space /a', 'x'.repeat(256)])(
    'refuses %j, which Box forbids, with no request',
    async (path) => {
      const { box, adapter } = await setUp();
      expect(adapter.naming.problemWith?.(path)).toContain('Box');
      expect(await codeOf(adapter.uploadFile(path, bytes('x')))).toBe('INVALID_NAME');
      expect(await codeOf(adapter.moveFile('a', path))).toBe('INVALID_NAME');
      expect(box.requests).toEqual([]);
    },
  );

  it.each(['', '../a', '/a', 'a//b', 'a/.', '.cloud-sync/x', '_sync_manifest.json'])(
    'refuses the unsafe path %j in every call',
    async (path) => {
      const { box, adapter } = await setUp();
      const calls = [
        () => adapter.uploadFile(path, bytes('x')),
        () => adapter.downloadFile(path),
        () => adapter.statFile(path),
        () => adapter.deleteFile(path),
        () => adapter.moveFile(path, 'a'),
        () => adapter.moveFile('a', path),
      ];
      for (const call of calls) expect(await codeOf(call())).toBe('INVALID_NAME');
      expect(box.requests).toEqual([]);
    },
  );

  it.each([' a', 'a:b?*"<>|', '😀'.repeat(255)])(
    'leaves the name %j to the server',
    async (path) => {
      const { web, adapter } = await setUp();
      await adapter.uploadFile(path, bytes('x'));
      expect(web.paths('file')).toEqual([path]);
    },
  );

  it('takes back a file or folder whose name Box changes', async () => {
    const { web, adapter } = await setUp({ storeName: (name) => name.trim() });
    await adapter.uploadFile('kept', bytes('kept'));
    expect(await codeOf(adapter.uploadFile(' a', bytes('a')))).toBe('INVALID_NAME');
    expect(await codeOf(adapter.uploadFile(' d/a', bytes('a')))).toBe('INVALID_NAME');
    expect(await codeOf(adapter.moveFile('kept', ' b'))).toBe('INVALID_NAME');
    expect(web.texts()).toEqual({ kept: 'kept' });
    expect(web.paths('folder')).toEqual([]);
  });

  it('syncs a name that Box normalises', async () => {
    const { web, newDevice } = await setUp({ storeName: (name) => name.normalize('NFC') });
    const device = await newDevice();
    for (const text of ['one', 'second']) {
      await device.write('e\u0301/e\u0301', text);
      await device.syncCleanly();
      expect(web.texts()).toEqual({ '\u00e9/\u00e9': text });
    }
    expect((await device.syncCleanly()).changes).toEqual([]);
  });
});

describe('case', () => {
  it.each(['Docs/A.txt', 'docs/a.txt'])('never takes %s for its twin Docs/a.txt', async (twin) => {
    const { box, web, adapter } = await setUp();
    await adapter.uploadFile('Docs/a.txt', bytes('first'));
    await adapter.uploadFile('other', bytes('other'));
    for (const it of [adapter, connect(box)]) {
      expect(await codeOf(it.uploadFile(twin, bytes('second')))).toBe('INVALID_NAME');
      expect(await codeOf(it.moveFile('other', twin))).toBe('REMOTE_CHANGED');
      expect(await codeOf(it.downloadFile(twin))).toBe('NOT_FOUND');
      expect(await it.statFile(twin)).toBeNull();
      await it.deleteFile(twin);
    }
    expect(web.texts()).toEqual({ 'Docs/a.txt': 'first', other: 'other' });
  });

  it('lets one of two twins that are uploaded at once win', async () => {
    const { web, adapter } = await setUp();
    const outcomes = await Promise.allSettled(
      ['a', 'A'].map((it) => adapter.uploadFile(it, bytes(it))),
    );
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    const [name = ''] = web.paths('file');
    expect(web.texts()).toEqual({ [name]: name });
  });

  it.each([
    ['A.txt', 'a.txt', ['Docs/Sub/y', 'Docs/x', 'a.txt']],
    ['Docs', 'docs', ['A.txt', 'docs/Sub/y', 'docs/x']],
    ['Docs/Sub', 'Docs/SUB', ['A.txt', 'Docs/SUB/y', 'Docs/x']],
  ])('Case rename: %s to %s is a rename, and nothing ever vanishes', async (from, to, paths) => {
    const { web, newDevice } = await setUp();
    const [a, b] = [await newDevice(), await newDevice()];
    await a.writeAll({ 'A.txt': 'a', 'Docs/x': 'x', 'Docs/Sub/y': 'y' });
    await a.syncCleanly();
    await b.syncCleanly();
    await a.rename(from, to);
    for (const device of [a, b]) {
      const result = await device.syncCleanly();
      expect(result).toMatchObject({ filesUploaded: 0, filesDownloaded: 0, filesDeleted: 0 });
    }
    expect(web.paths('file')).toEqual(paths);
    expect(Object.keys(await b.tree()).sort()).toEqual(paths);
    expect([...web.paths('file', 'trashed'), ...web.paths('folder', 'trashed')]).toEqual([]);
  });

  it('does not respell a cached folder that has since been given another name', async () => {
    const { web, adapter } = await setUp();
    await adapter.uploadFile('Docs/a', bytes('a'));
    web.move('Docs', 'Archive');
    await adapter.uploadFile('docs/b', bytes('b'));
    expect(web.paths('file')).toEqual(['Archive/a', 'docs/b']);
  });
});
