import type { BoxAdapter } from '@cloud-sync/box';
import type { RemoteFileInfo } from '@cloud-sync/core';
import { describe, expect, it } from 'vitest';
import {
  bytes,
  CREATE,
  codeOf,
  connect,
  DELETE,
  LIST,
  MOVE,
  NEW_VERSION,
  setUp,
} from './support.js';

type Write = (adapter: BoxAdapter, expected: RemoteFileInfo) => Promise<unknown>;

const WRITES: [string, RegExp, Write, Record<string, string>][] = [
  [
    'a new version',
    NEW_VERSION,
    (it, expected) => it.uploadFile('d/a', bytes('ours'), { expected }),
    { 'd/a': 'ours' },
  ],
  ['a delete', DELETE, (it, expected) => it.deleteFile('d/a', { expected }), {}],
  ['a move', MOVE, (it, expected) => it.moveFile('d/a', 'b', { expected }), { b: 'base' }],
];

describe.each(WRITES)('%s', (_name, request, write, outcome) => {
  it("works from another process's listing, and makes none", async () => {
    const { box, web, adapter } = await setUp();
    await write(connect(box), await adapter.uploadFile('d/a', bytes('base')));
    expect(web.texts()).toEqual(outcome);
    expect(box.count(LIST)).toBe(0);
  });

  it('changes nothing when an edit lands after the last look', async () => {
    const { box, web, adapter } = await setUp();
    const seen = await adapter.uploadFile('d/a', bytes('base'));
    box.inject({ on: request, before: () => web.write('d/a', 'theirs') });
    expect(await codeOf(write(adapter, seen))).toBe('REMOTE_CHANGED');
    expect(web.texts()).toEqual({ 'd/a': 'theirs' });
  });

  it('goes through when only the etag has changed', async () => {
    const { box, web, adapter } = await setUp();
    const seen = await adapter.uploadFile('d/a', bytes('base'));
    box.inject({ on: request, before: () => web.file('d/a').etag++ });
    await write(adapter, seen);
    expect(web.texts()).toEqual(outcome);
  });

  it.each([
    ['d/a', 'e/a'],
    ['d', 'e'],
  ])('leaves the file alone once %s has moved to %s', async (from, to) => {
    const { web, adapter } = await setUp();
    const seen = await adapter.uploadFile('d/a', bytes('base'));
    web.move(from, to);
    const ended = await write(adapter, seen).catch((error: { code: string }) => error.code);
    expect(ended).toBe(request === DELETE ? undefined : 'REMOTE_CHANGED');
    expect(web.texts()).toEqual({ 'e/a': 'base' });
  });
});

describe('writes', () => {
  it.each([404, 412] as const)(
    'takes %i on a delete for a file that just went',
    async (goneStatus) => {
      const { box, web, adapter } = await setUp({ goneStatus });
      const expected = await adapter.uploadFile('d/a', bytes('a'));
      box.inject({ on: DELETE, before: () => web.trash('d/a') });
      await adapter.deleteFile('d/a', { expected });
      expect(web.paths('folder')).toEqual([]);
    },
  );

  it("does not take a proxy's 404 for a deleted file", async () => {
    const { box, adapter } = await setUp();
    await adapter.uploadFile('a', bytes('a'));
    box.inject({ on: DELETE, effect: { status: 404, body: '<html>No route</html>' } });
    expect(await codeOf(adapter.deleteFile('a'))).toBe('ADAPTER_ERROR');
  });

  it('keeps the id and history of a file that is edited, moved and deleted', async () => {
    const { web, adapter } = await setUp();
    await adapter.uploadFile('a', bytes('one'));
    const file = web.file('a');
    await adapter.uploadFile('a', bytes('two'));
    await adapter.moveFile('a', 'b');
    expect(web.file('b')).toBe(file);
    expect(file.versions).toHaveLength(2);
    await adapter.deleteFile('b');
    expect(web.paths('file', 'trashed')).toEqual(['b']);
  });

  it.each([
    ['2020-02-03T04:05:06.789Z', '2020-02-03T04:05:06Z'],
    ['1950-01-01T00:00:00Z', '1970-01-01T00:00:00Z'],
  ])('stores the edit time %s as %s', async (given, stored) => {
    const { adapter } = await setUp();
    await adapter.uploadFile('a', bytes('a'), { lastModified: new Date(given) });
    expect((await adapter.listFiles()).get('a')?.lastModified).toEqual(new Date(stored));
  });

  it.each([
    ['a new file', CREATE, false],
    ['a new version', NEW_VERSION, true],
  ])('Write race: of two devices that write %s, one sees a conflict', async (_name, on, shared) => {
    const { box, web, newDevice } = await setUp();
    const [a, b] = [await newDevice(), await newDevice()];
    if (shared) web.write('x', 'base');
    await Promise.all([a.syncCleanly(), b.syncCleanly()]);
    await a.write('x', 'from a');
    await b.write('x', 'from b');
    box.inject({ on, before: () => b.syncCleanly() });
    const result = await a.sync({ onConflict: 'askUser' });
    expect(result.unresolvedConflicts.map(({ path }) => path)).toEqual(['x']);
    expect(web.texts()).toEqual({ x: 'from b' });
    expect(await a.read('x')).toBe('from a');
  });

  it('Refused upload: a read-only folder costs its own files alone', async () => {
    const { web, newDevice } = await setUp();
    web.folder('shared').role = 'viewer';
    const device = await newDevice();
    const files = { 'shared/a': 'a', 'shared/sub/b': 'b', c: 'c' };
    await device.writeAll(files);
    for (let run = 0; run < 2; run++) {
      const { errors } = await device.sync();
      expect(errors.map(({ path, code }) => `${path} ${code}`).sort()).toEqual([
        'shared/a PERMISSION_DENIED',
        'shared/sub/b PERMISSION_DENIED',
      ]);
    }
    expect(await device.tree()).toEqual(files);
    expect(web.texts()).toEqual({ c: 'c' });
  });
});
