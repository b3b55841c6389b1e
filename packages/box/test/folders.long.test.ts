import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  bytes,
  COMMIT,
  CREATE,
  CREATE_FOLDER,
  codeOf,
  connect,
  gate,
  largeContent,
  MOVE,
  REMOVE_FOLDER,
  setUp,
} from './support.js';

describe('creating folders', () => {
  it('creates each once, however many uploads need it', async () => {
    const { box, web, adapter } = await setUp();
    const paths = Array.from({ length: 12 }, (_, n) => `a/b/${n % 2}/${n}`);
    await Promise.all(paths.map((path) => adapter.uploadFile(path, bytes(path))));
    expect(web.paths('file')).toHaveLength(12);
    expect(box.count(CREATE_FOLDER)).toBe(4);
  });

  it('adopts one that another writer made first', async () => {
    const { box, web, adapter } = await setUp();
    box.inject({ on: CREATE_FOLDER, before: () => web.write('d/theirs', 'x') });
    await adapter.uploadFile('d/ours', bytes('x'));
    expect(web.paths('folder')).toEqual(['d']);
    expect(web.paths('file')).toEqual(['d/ours', 'd/theirs']);
  });

  it.each(['name_temporarily_reserved', 'operation_blocked_temporary'])(
    'waits out %s',
    async (code) => {
      const { box, web, newDevice } = await setUp();
      const device = await newDevice();
      await device.write('d/a', 'a');
      box.inject({ on: CREATE_FOLDER, effect: { status: 409, code } });
      await device.syncCleanly();
      expect(web.texts()).toEqual({ 'd/a': 'a' });
    },
  );

  it('lets other uploads go on when the one that is creating their folder is cancelled', async () => {
    const { box, web, adapter } = await setUp();
    const [arrived, controller] = [gate(), new AbortController()];
    box.inject({ on: CREATE_FOLDER, before: arrived.open, effect: 'hang' });
    const first = adapter.uploadFile('d/a', bytes('a'), { signal: controller.signal });
    const second = adapter.uploadFile('d/b', bytes('b'));
    await arrived.opened;
    controller.abort(new Error('enough'));
    await expect(first).rejects.toThrow('enough');
    await second;
    expect(web.texts()).toEqual({ 'd/b': 'b' });
  });

  it('lets other uploads go on when one with no signal stalls on their folder', async () => {
    const { box, web, adapter } = await setUp();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const arrived = gate();
    box.inject({ on: CREATE_FOLDER, before: arrived.open, effect: 'hang' });
    const first = codeOf(adapter.uploadFile('d/a', bytes('a')));
    const second = adapter.uploadFile('d/b', bytes('b'));
    await arrived.opened;
    vi.runOnlyPendingTimers();
    expect(await first).toBe('TIMEOUT');
    await second;
    expect(web.texts()).toEqual({ 'd/b': 'b' });
  });

  it('puts a file right whose cached folder has left the root', async () => {
    const { box, web } = await setUp();
    const adapter = connect(box, web.folder('root').id);
    await adapter.uploadFile('d/a', bytes('a'));
    web.move('root/d', 'outside');
    await adapter.uploadFile('d/b', bytes('b'));
    await adapter.uploadFile('e/c', bytes('c'));
    web.move('root/e', 'elsewhere');
    await adapter.moveFile('d/b', 'e/b');
    expect(web.paths('file')).toEqual(['elsewhere/c', 'outside/a', 'root/e/b']);
  });

  it('gives a file the name of a folder that holds no file, and of no other', async () => {
    const { web, adapter } = await setUp();
    web.folder('hollow/a/b');
    web.write('full/a/b', 'b');
    await adapter.uploadFile('hollow', bytes('file'));
    expect(await codeOf(adapter.uploadFile('full', bytes('x')))).toBe('INVALID_NAME');
    expect(await codeOf(adapter.uploadFile('hollow/x', bytes('x')))).toBe('INVALID_NAME');
    expect(web.texts()).toEqual({ 'full/a/b': 'b', hollow: 'file' });
  });
});

describe('removing emptied folders', () => {
  it('spares the root, and a folder that holds only a web link', async () => {
    const { box, web } = await setUp();
    const adapter = connect(box, web.folder('root').id);
    web.addWebLink('root/links/site');
    const paths = ['a/b/x', 'a/c/x', 'links/x'];
    for (const path of paths) await adapter.uploadFile(path, bytes('x'));
    await Promise.all(paths.map((path) => adapter.deleteFile(path)));
    expect(web.paths('folder')).toEqual(['root', 'root/links']);
  });

  it('never takes a file that has just arrived', async () => {
    const { box, web, adapter } = await setUp();
    await adapter.uploadFile('d/a', bytes('a'));
    box.inject({ on: REMOVE_FOLDER, before: () => web.write('d/theirs', 'x') });
    await adapter.deleteFile('d/a');
    expect(web.paths('file')).toEqual(['d/theirs']);
  });

  it("spares the folder of the adapter's own upload", async () => {
    const { box, web, adapter } = await setUp();
    await adapter.uploadFile('d/a', bytes('a'));
    box.inject({ on: CREATE, before: () => adapter.deleteFile('d/a') });
    await adapter.uploadFile('d/b', bytes('b'));
    expect(web.paths('file')).toEqual(['d/b']);
    expect(box.count(REMOVE_FOLDER)).toBe(0);
  });

  it.each([
    ['an upload', CREATE, 1],
    ['a chunked upload', COMMIT, undefined],
  ])("does not break %s of another device's", async (_name, on, size) => {
    const { box, web, adapter } = await setUp();
    await adapter.uploadFile('d/e/a', bytes('a'));
    box.inject({ on, before: () => connect(box).deleteFile('d/e/a') });
    await adapter.uploadFile('d/e/b', largeContent(size), { expected: null });
    expect(web.paths('folder', 'trashed')).toEqual(['d', 'd/e']);
    expect(web.paths('file')).toEqual(['d/e/b']);
    expect(box.account.sessions.size).toBe(0);
  });

  it("does not break another device's move", async () => {
    const { box, web, adapter } = await setUp();
    for (const path of ['d/a', 'b']) await adapter.uploadFile(path, bytes(path));
    box.inject({ on: MOVE, before: () => connect(box).deleteFile('d/a') });
    await adapter.moveFile('b', 'd/b');
    expect(web.paths('file')).toEqual(['d/b']);
  });

  it('does not fail a delete whose folder may not be removed', async () => {
    const { box, web, adapter } = await setUp();
    await adapter.uploadFile('d/a', bytes('a'));
    box.inject({ on: REMOVE_FOLDER, effect: { status: 403, code: 'forbidden' } });
    await adapter.deleteFile('d/a');
    expect(web.paths('file')).toEqual([]);
    expect(web.paths('folder')).toEqual(['d']);
  });
});
