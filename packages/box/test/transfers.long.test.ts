import { truncate } from 'node:fs/promises';
import type { BoxStandIn } from '@cloud-sync/box-stand-in';
import { collectBytes } from '@cloud-sync/core/kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  bytes,
  COMMIT,
  CONTENT,
  CREATE,
  codeOf,
  connect,
  failure,
  largeContent,
  MiB,
  OPEN_SESSION,
  PART,
  setUp,
  sha256,
  sourceOf,
} from './support.js';

const large = largeContent();
const LINK = /^GET \/files\/\d+\/content$/;

/** Leaves a session with two of its three parts, and gives what was saved of it. */
async function interrupted(box: BoxStandIn): Promise<string> {
  let session = '';
  box.inject({ on: PART, skip: 2, effect: 'reset' });
  const saveSession = async (text: string) => void (session = text);
  const upload = connect(box).uploadStream('d/big', sourceOf(large), { saveSession });
  expect(await codeOf(upload)).toBe('NETWORK');
  box.requests.length = 0;
  return session;
}

describe('uploads', () => {
  it("sends one request below Box's threshold for a session", async () => {
    const { box, web, adapter } = await setUp();
    const content = large.subarray(0, 20 * MiB - 1);
    await adapter.uploadStream('a', sourceOf(content));
    expect(web.read('a').equals(content)).toBe(true);
    expect([box.count(CREATE), box.count(OPEN_SESSION)]).toEqual([1, 0]);
  });

  it('takes the part size from Box, waits for the commit and keeps the edit time', async () => {
    const { box, web, adapter } = await setUp({ partBytes: 4 * MiB, commitPolls: 2 });
    box.inject({ on: COMMIT, effect: { status: 400, code: 'parts_mismatch' } });
    const lastModified = new Date('2020-02-03T04:05:06Z');
    const info = await adapter.uploadFile('big', large, { lastModified });
    expect(info).toMatchObject({ lastModified, sha256: sha256(large) });
    expect((await adapter.listFiles()).get('big')).toEqual(info);
    expect(web.read('big').equals(large)).toBe(true);
    expect([box.count(PART), box.count(COMMIT)]).toEqual([5, 4]);
  });

  it('keeps the session while a commit answers parts_mismatch, but not for ever', async () => {
    const { box, web } = await setUp();
    const effect = { status: 400, code: 'parts_mismatch', headers: { 'Retry-After': '0' } };
    let session: string | undefined;
    const saveSession = async (text: string) => void (session = text);
    const upload = (path: string) =>
      connect(box).uploadStream(path, sourceOf(large), { session, saveSession });
    box.inject({ on: COMMIT, times: 50, effect });
    for (const _ of [1, 2]) expect(await codeOf(upload('big'))).toBe('UNAVAILABLE');
    await upload('big');
    expect(web.read('big').equals(large)).toBe(true);
    expect([box.count(OPEN_SESSION), box.count(PART)]).toEqual([1, 3]);

    box.inject({ on: COMMIT, times: Infinity, effect });
    await failure(upload('other'));
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    await failure(upload('other'));
    expect(box.account.sessions.size).toBe(0);
  });

  it.each([
    ['a file', CREATE, 10_000],
    ['a part', PART, undefined],
  ])('stores nothing when %s is damaged on its way', async (_name, on, size) => {
    const { box, web, adapter } = await setUp();
    box.inject({ on, effect: 'damageRequest' });
    const error = await failure(adapter.uploadFile('a', largeContent(size)));
    expect(error).toMatchObject({ code: 'CHECKSUM_MISMATCH', retryable: true });
    expect(web.paths('file')).toEqual([]);
    expect(box.account.sessions.size).toBe(0);
  });

  it('resumes on another adapter, with only the missing part', async () => {
    const { box, web, adapter } = await setUp({ pageSize: 1 });
    const session = await interrupted(box);
    expect(session).not.toContain(box.accessToken);
    await adapter.uploadStream('d/big', sourceOf(large), { session, expected: null });
    expect([box.count(OPEN_SESSION), box.count(PART)]).toEqual([0, 1]);
    expect(web.read('d/big').equals(large)).toBe(true);
  });

  it.each(['forgotten', 'garbled', 'for other content'])(
    'starts afresh from a session that is %s',
    async (why) => {
      const { box, web, adapter } = await setUp();
      const saved = await interrupted(box);
      if (why !== 'for other content') box.account.sessions.clear();
      const content = why === 'for other content' ? largeContent(20 * MiB, 'b') : large;
      const session = why === 'garbled' ? saved.slice(9) : saved;
      await adapter.uploadStream('d/big', sourceOf(content), { session });
      expect(web.read('d/big').equals(content)).toBe(true);
      expect(box.account.sessions.size).toBe(0);
    },
  );

  it('sends the token to no host that a session names but Box', async () => {
    const [{ box, adapter }, other] = [await setUp(), await setUp()];
    const session = (await interrupted(box)).replaceAll(
      box.urls.uploadUrl,
      other.box.urls.uploadUrl,
    );
    await adapter.uploadStream('d/big', sourceOf(large), { session });
    expect(other.box.requests).toEqual([]);
    expect(box.count(PART)).toBe(1);
  });

  it('aborts a session, and takes a forgotten one for no error', async () => {
    const { box, adapter } = await setUp();
    const session = await interrupted(box);
    expect(box.account.sessions.size).toBe(1);
    for (const text of [session, session, 'junk']) await adapter.abortUpload('d/big', text);
    expect(box.account.sessions.size).toBe(0);
  });

  it.each([
    ['a part', PART],
    ['the commit', COMMIT],
  ])('recovers from a lost reply to %s, with one version and no download', async (_name, on) => {
    const { box, web, newDevice } = await setUp();
    const device = await newDevice();
    await device.write('big', large);
    box.inject({ on, effect: 'loseReply' });
    await device.syncCleanly();
    expect(web.file('big').versions).toHaveLength(1);
    expect(web.file('big').properties?.sha256).toBe(sha256(large));
    expect([box.count(OPEN_SESSION), box.count(CONTENT)]).toEqual([1, 0]);
  });

  it('starts afresh when Box drops the session in the middle', async () => {
    const { box, web, newDevice } = await setUp();
    const device = await newDevice();
    await device.write('big', large);
    box.inject({ on: PART, skip: 1, before: () => box.account.sessions.clear() });
    await device.syncCleanly();
    expect(web.read('big').equals(large)).toBe(true);
  });

  it.each([
    ['the parts', PART],
    ['the commit', COMMIT],
  ])('commits nothing over an edit that lands during %s', async (_name, on) => {
    const { box, web, adapter } = await setUp();
    const expected = await adapter.uploadFile('a', bytes('base'));
    box.inject({ on, before: () => web.write('a', 'theirs') });
    const upload = adapter.uploadStream('a', sourceOf(large), {
      expected,
      saveSession: async () => {},
    });
    expect(await codeOf(upload)).toBe('REMOTE_CHANGED');
    expect(web.texts()).toEqual({ a: 'theirs' });
    expect(box.account.sessions.size).toBe(0);
  });

  it('commits the same parts again when only the etag has changed', async () => {
    const { box, web, adapter } = await setUp();
    const expected = await adapter.uploadFile('a', bytes('base'));
    box.inject({ on: COMMIT, before: () => web.file('a').etag++ });
    await adapter.uploadStream('a', sourceOf(large), { expected });
    expect([box.count(PART), box.count(COMMIT)]).toEqual([3, 2]);
  });

  it.each(['cut', 'removed'])(
    'Source shrinks: a file that is %s is never committed',
    async (how) => {
      const { box, web, newDevice } = await setUp({ partBytes: 2 * MiB });
      const device = await newDevice();
      await device.write('big', large);
      const shrink = () =>
        how === 'cut' ? truncate(device.pathOf('big'), 9) : device.remove('big');
      box.inject({ on: PART, before: shrink });
      await device.sync();
      expect(box.count(COMMIT)).toBe(0);
      expect(box.account.sessions.size).toBe(0);
      await device.syncCleanly();
      expect(web.paths('file').map((it) => web.read(it).length)).toEqual(how === 'cut' ? [9] : []);
    },
  );
});

describe('downloads', () => {
  it('waits while Box answers 202, and gives up in the end', async () => {
    const { box, web, adapter } = await setUp({ downloadPolls: 2 });
    web.write('a', 'text');
    expect(String(await adapter.downloadFile('a'))).toBe('text');
    box.inject({ on: LINK, effect: { status: 202, body: '', headers: { 'Retry-After': '600' } } });
    const error = await failure(adapter.downloadFile('a'));
    expect(error).toMatchObject({ code: 'UNAVAILABLE', retryAfterMs: 600_000 });
  });

  it('checks the SHA-1', async () => {
    const { box, web, adapter } = await setUp();
    web.write('a', 'text');
    box.inject({ on: CONTENT, effect: 'damageReply' });
    expect(await codeOf(adapter.downloadFile('a'))).toBe('CHECKSUM_MISMATCH');
  });

  it.each([true, false])('starts at an offset when ranges is %s', async (ranges) => {
    const { box, web, adapter } = await setUp({ ranges });
    web.write('a', '0123456789');
    const { info, body } = await adapter.downloadStream('a', { offset: 4 });
    expect([info.sizeBytes, String(await collectBytes(body))]).toEqual([10, '456789']);
    expect(box.requests.at(-1)?.headers.range).toBe('bytes=4-');
  });

  it('pins the version, or notices the change on a plan without versions', async () => {
    const { box, web, adapter } = await setUp();
    web.write('a', 'first');
    const expected = (await adapter.listFiles()).get('a');
    web.write('a', 'other');
    const { body } = await adapter.downloadStream('a', { expected, offset: 1 });
    expect(String(await collectBytes(body))).toBe('irst');
    box.behaviour.versionHistory = false;
    expect(await codeOf(adapter.downloadStream('a', { expected, offset: 1 }))).toBe(
      'REMOTE_CHANGED',
    );
    box.inject({ on: LINK, skip: 1, before: () => web.write('a', 'third') });
    expect(await codeOf(adapter.downloadStream('a', { offset: 1 }))).toBe('REMOTE_CHANGED');
    expect(String(await adapter.downloadFile('a'))).toBe('third');
  });

  it('resumes after a cut with the rest alone', async () => {
    const { box, web, newDevice } = await setUp();
    const content = large.subarray(0, 8 * MiB);
    web.write('big', content);
    box.inject({ on: CONTENT, effect: 'cutBody' });
    const device = await newDevice();
    await device.syncCleanly();
    expect((await device.tree()).big).toContain(sha256(content));
    const ranges = box.requests
      .filter(({ line }) => CONTENT.test(line))
      .map((it) => it.headers.range);
    expect(ranges).toEqual([undefined, expect.stringMatching(/^bytes=[1-9]\d+-$/)]);
  });
});
