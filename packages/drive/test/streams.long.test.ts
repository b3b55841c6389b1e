import { inspect } from 'node:util';
import { collectBytes } from '@cloud-sync/core/kit';
import type { DriveAdapter } from '@cloud-sync/drive';
import { type DriveStandIn, refusal } from '@cloud-sync/drive-stand-in';
import { describe, expect, test } from 'vitest';
import { bytes, failure, KiB, MiB, noise, setUp, sha256, sourceOf } from './support.js';

const LARGE = noise(9 * MiB + 123);
const HASH = sha256(LARGE);

function bytesSent(drive: DriveStandIn): number {
  const chunks = drive.requests.filter(({ operation }) => operation === 'chunk');
  return chunks.reduce((sum, { bytesIn }) => sum + bytesIn, 0);
}

/** Sends the first part, and gives the session that a later process would find. */
async function interrupt(adapter: DriveAdapter, path: string): Promise<string> {
  let session = '';
  const source = sourceOf(LARGE, (index) => {
    if (index === 1) throw new Error('interrupted');
  });
  const saveSession = async (text: string) => void (session = text);
  await expect(adapter.uploadStream(path, source, { saveSession })).rejects.toThrow('interrupted');
  return session;
}

describe('a resumable upload', () => {
  test.each([0, 1, 256 * KiB, 256 * KiB + 1, 8 * MiB, 8 * MiB + 1])(
    'of %i bytes keeps to the chunk rule',
    async (length) => {
      const { adapter, item } = await setUp();
      await adapter.uploadStream('a', sourceOf(LARGE.subarray(0, length)));
      expect(item('a').blob?.sha256).toBe(sha256(LARGE.subarray(0, length)));
    },
  );

  test('goes on from where Drive says, when it keeps less than it was sent', async () => {
    const { drive, adapter, item } = await setUp();
    drive.uploads.keepAtMost = 3 * MiB;
    await adapter.uploadFile('a', LARGE);
    expect(item('a').blob?.sha256).toBe(HASH);
  });

  test('sends no byte twice when every reply is lost', async () => {
    const { drive, adapter, item, tree } = await setUp();
    drive.intercept('chunk', (serve) => (serve(), 'drop'), { times: Infinity });
    await adapter.uploadStream('a', sourceOf(LARGE), { expected: null });
    expect([tree(), item('a').blob?.sha256, bytesSent(drive)]).toEqual([['a'], HASH, LARGE.length]);
  });

  test.each(['new', 'existing'])('of a %s file resumes in a later process', async (kind) => {
    const { drive, adapter, connect, put, item, tree } = await setUp();
    if (kind === 'existing') put('d/a');
    drive.search.freeze();
    const session = await interrupt(adapter, 'd/a');
    await connect().uploadStream('d/a', sourceOf(LARGE), { session });
    expect([tree(), item('d/a').blob?.sha256]).toEqual([['d/', 'd/a'], HASH]);
    expect(bytesSent(drive)).toBe(LARGE.length);
  });

  test('that finished just before its process died is not made again', async () => {
    const { drive, adapter, connect, tree } = await setUp();
    drive.search.freeze();
    let session = '';
    const saveSession = async (text: string) => void (session = text);
    const info = await adapter.uploadStream('a', sourceOf(LARGE), { saveSession });
    expect(await connect().uploadStream('a', sourceOf(LARGE), { session, expected: null })).toEqual(
      info,
    );
    expect([tree(), bytesSent(drive)]).toEqual([['a'], LARGE.length]);
  });

  test.each(['Drive forgot it', 'the content changed', 'the file was replaced'])(
    'starts afresh when %s',
    async (why) => {
      const { drive, store, adapter, connect, put, item } = await setUp();
      put('a');
      const session = await interrupt(adapter, 'a');
      const content = why === 'the content changed' ? Buffer.from(LARGE).fill(7, 0, 9) : LARGE;
      if (why === 'Drive forgot it') drive.uploads.expire();
      if (why === 'the file was replaced') store.destroy(item('a'));
      await connect().uploadStream('a', sourceOf(content), { session });
      expect([item('a').blob?.sha256, drive.uploads.open]).toEqual([sha256(content), 0]);
    },
  );

  test('whose session is dropped midway can be tried again', async () => {
    const { drive, adapter, tree } = await setUp();
    const source = sourceOf(LARGE, (index) => index === 1 && drive.uploads.expire());
    expect(await failure(adapter.uploadStream('a', source))).toMatchObject({ retryable: true });
    await adapter.uploadStream('a', sourceOf(LARGE));
    expect(tree()).toEqual(['a']);
  });

  test('sends nothing to a saved session at another address', async () => {
    const [here, there] = [await setUp(), await setUp()];
    const session = await interrupt(there.adapter, 'a');
    there.drive.requests.length = 0;
    await here.adapter.abortUpload('a', session);
    await here.adapter.uploadStream('a', sourceOf(LARGE), { session });
    expect([here.tree(), there.drive.requests]).toEqual([['a'], []]);
  });

  test('is freed by abortUpload', async () => {
    const { drive, adapter, connect, tree } = await setUp();
    const session = await interrupt(adapter, 'a');
    expect(drive.uploads.open).toBe(1);
    await connect().abortUpload('a', session);
    expect([drive.uploads.open, tree()]).toEqual([0, []]);
  });

  test.each(['new', 'existing'])(
    'of a %s file yields to a write in its last part',
    async (kind) => {
      const { drive, adapter, put, text, tree } = await setUp();
      const expected = kind === 'new' ? null : await adapter.uploadFile('a', bytes('base'));
      drive.intercept('chunk', (serve) => (put('a', 'theirs'), serve()), { skip: 1 });
      const error = await failure(adapter.uploadStream('a', sourceOf(LARGE), { expected }));
      expect([error.code, tree(), text('a')]).toEqual(['REMOTE_CHANGED', ['a'], 'theirs']);
    },
  );

  test('reports a full Drive, and keeps its URL out of errors', async () => {
    const { drive, adapter } = await setUp();
    drive.intercept('chunk', () => 'drop');
    const error = await failure(adapter.uploadFile('a', LARGE));
    expect(error.code).toBe('NETWORK');
    expect(inspect(error, { depth: null })).not.toContain('upload_id');
    drive.files.quotaBytes = MiB;
    expect((await failure(adapter.uploadFile('a', LARGE))).code).toBe('QUOTA_EXCEEDED');
  });

  test('that makes no headway ends in an error', async () => {
    const { drive, adapter } = await setUp();
    drive.uploads.keepAtMost = 0;
    expect((await failure(adapter.uploadFile('a', LARGE))).code).toBe('UNAVAILABLE');
  });
});

describe('a download', () => {
  test('from an offset moves only the rest', async () => {
    const { drive, adapter, put } = await setUp();
    put('a', LARGE);
    const { body } = await adapter.downloadStream('a', { offset: 9 * MiB });
    expect(sha256(await collectBytes(body))).toBe(sha256(LARGE.subarray(9 * MiB)));
    expect(drive.requests.at(-1)).toMatchObject({ operation: 'download', bytesOut: 123 });
  });

  test('from an offset is right though the range is ignored', async () => {
    const { drive, adapter, put } = await setUp();
    put('a', '0123456789');
    drive.intercept('download', () => ({ status: 200, body: bytes('0123456789') }));
    const { body } = await adapter.downloadStream('a', { offset: 7 });
    expect(await collectBytes(body)).toEqual(bytes('789'));
  });

  test('that is cut, short or damaged fails', async () => {
    const { drive, adapter, put } = await setUp();
    put('a', 'the whole content');
    drive.intercept('download', (serve) => ({ ...serve(), cutAfter: 4 }));
    drive.intercept('download', () => ({ status: 200, body: bytes('the') }));
    drive.intercept('download', () => ({ status: 200, body: bytes('the other content') }));
    for (const code of ['NETWORK', 'CHECKSUM_MISMATCH', 'CHECKSUM_MISMATCH']) {
      expect(await failure(adapter.downloadFile('a'))).toMatchObject({ code, retryable: true });
    }
  });

  test.each([0, 2])('with no SHA-256, from %i, notices an edit as it starts', async (offset) => {
    const { drive, adapter, put } = await setUp();
    drive.files.withoutSha256 = true;
    await adapter.uploadFile('a', bytes('before'));
    drive.intercept('download', (serve) => (put('a', 'edited'), serve()));
    const { info, body } = await adapter.downloadStream('a', { offset });
    expect(info.sha256).toBeNull();
    expect((await failure(collectBytes(body))).code).toBe('REMOTE_CHANGED');
  });

  test("ends with its signal's reason, even if nothing has read it yet", async () => {
    const { adapter, put } = await setUp();
    put('a', LARGE);
    const run = new AbortController();
    const { body } = await adapter.downloadStream('a', { signal: run.signal });
    run.abort(new Error('cancelled'));
    await expect(collectBytes(body)).rejects.toBe(run.signal.reason);
  });

  test('of a file that is deleted as it starts is NOT_FOUND', async () => {
    const { drive, adapter, put } = await setUp();
    put('a');
    drive.intercept('download', () => refusal(404, 'notFound'));
    expect((await failure(adapter.downloadStream('a'))).code).toBe('NOT_FOUND');
  });
});

test.each(['list', 'get', 'generateIds', 'create', 'upload', 'open', 'chunk', 'download'] as const)(
  "a server that goes silent at %s is left with the signal's reason",
  async (operation) => {
    const { drive, adapter } = await setUp();
    const stall = new AbortController();
    const options = { signal: stall.signal };
    drive.intercept(operation, () => (stall.abort(new Error('stalled')), 'hang'));
    const work = async () => {
      await adapter.uploadFile('d/a', bytes('a'), options);
      await adapter.downloadFile('d/a', options);
      await adapter.uploadFile('b', LARGE, options);
    };
    await expect(work()).rejects.toThrow('stalled');
    await adapter.uploadFile('d/a', bytes('again'));
    expect(await adapter.downloadFile('d/a')).toEqual(bytes('again'));
  },
);
