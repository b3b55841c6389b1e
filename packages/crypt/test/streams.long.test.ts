import { inspect } from 'node:util';
import { SyncError } from '@cloud-sync/core';
import { collectBytes, sha256Of, slicesOf, sourceOf } from '@cloud-sync/core/kit';
import { withMembers } from '@cloud-sync/scenarios';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { noise } from './samples.js';
import { failure, MiB, setUp } from './support.js';

const source = (content) => sourceOf(content, sha256Of(content), {});

/** A remote that takes parts of `layout.partBytes`, and keeps all that each upload sent it. */
async function recording(layout, onPart = (_part) => {}) {
  const uploads = [];
  const world = await setUp((store) =>
    withMembers(store, {
      async uploadStream(path, sealed, { saveSession }) {
        const parts = [];
        uploads.push(parts);
        await saveSession?.('inner session');
        await sealed.forEachPart(layout, async (part) => {
          onPart(part);
          expect(part.offset).toBe(part.index * layout.partBytes);
          expect(part.bytes.length).toBe(
            Math.min(layout.partBytes, sealed.sizeBytes - part.offset),
          );
          parts[part.index] = await collectBytes(part.stream());
        });
        return store.uploadFile(path, Buffer.concat(parts), { sha256: sealed.sha256 });
      },
    }),
  );
  return { ...world, sent: () => uploads.map((parts) => Buffer.concat(parts)) };
}

/** Fails if one nonce came with two different blocks. Gives how many nonces came more than once. */
function repeatedNonces(files) {
  const blocks = new Map();
  let repeats = 0;
  for (const file of files) {
    for (const block of slicesOf(file.subarray(18), 4128)) {
      if (block.length < 4128) continue;
      const [nonce, hash] = [block.toString('hex', 0, 16), sha256Of(block)];
      if (blocks.has(nonce)) repeats++;
      expect(blocks.get(nonce) ?? hash).toBe(hash);
      blocks.set(nonce, hash);
    }
  }
  return repeats;
}

describe('uploadStream', () => {
  it('cuts parts of any size from content of any length, and reads back from any offset', async () => {
    const near = (unit, most) =>
      fc
        .tuple(fc.integer({ min: 1, max: most }), fc.integer({ min: -20, max: 20 }))
        .map(([count, off]) => count * unit + off);
    const length = fc.oneof(near(4096, 60), near(65_536, 5));
    const partBytes = fc.oneof(near(4128, 3), near(66_048, 3), near(50_000, 9));
    await fc.assert(
      fc.asyncProperty(
        length,
        partBytes,
        fc.nat(),
        fc.integer({ min: 1, max: 3 }),
        async (size, bytes, at, parallel) => {
          const started = [];
          const { adapter } = await recording({ partBytes: bytes, parallel }, ({ index }) =>
            started.push(index),
          );
          const [content, offset] = [noise(size), at % size];
          expect((await adapter.uploadStream('a', source(content))).sizeBytes).toBe(size);
          expect(started).toEqual([...started.keys()]);
          const { body } = await adapter.downloadStream('a', { offset });
          expect(sha256Of(await collectBytes(body))).toBe(sha256Of(content.subarray(offset)));
        },
      ),
      { seed: 17, numRuns: 40 },
    );
  });

  it('retries a part with the same bytes, in parallel with others', async () => {
    const failed = new Set();
    const { newDevice, adapter } = await recording({ partBytes: MiB, parallel: 3 }, ({ index }) => {
      if (failed.size < failed.add(index).size) throw new SyncError('NETWORK', 'Reset.');
    });
    const [device, content] = [await newDevice(), noise(5 * MiB - 100)];
    await device.write('a', content);
    await device.syncCleanly();
    expect(failed.size).toBe(6);
    expect(sha256Of(await adapter.downloadFile('a'))).toBe(sha256Of(content));
  });

  it('shows progress only for bytes that are sent', async () => {
    let done = 0;
    const seen = [];
    const { newDevice } = await recording({ partBytes: MiB }, () => seen.push(done));
    const device = await newDevice();
    await device.write('a', noise(5 * MiB));
    await device.syncCleanly({ onProgress: ({ bytesDone }) => (done = bytesDone) });
    expect([seen[0], done]).toEqual([0, 5 * MiB]);
  });
});

describe('a nonce', () => {
  const content = noise(400_000);
  const edited = Buffer.from(content).fill(1, 70_000, 70_001);

  /** Claims to be `content`, gives each pass the next of `versions`, and fails at the last part of any other. */
  function changing(...versions) {
    return {
      ...source(content),
      forEachPart(layout, send) {
        const version = versions.shift();
        return source(version).forEachPart(layout, (part, options) => {
          const isLast = part.offset + part.bytes.length === content.length;
          if (isLast && version !== content) throw new SyncError('LOCAL_CHANGED', 'It changed.');
          return send(part, options);
        });
      },
    };
  }

  it('never meets two blocks when the file changes in mid-upload, or before a resume', async () => {
    const { connect, sent, storedPaths } = await recording({ partBytes: 100_000 });
    let session;
    const upload = (from) =>
      connect().uploadStream('a', from, {
        session,
        saveSession: async (text) => void (session = text),
      });
    expect((await failure(upload(changing(content, edited)))).code).toBe('LOCAL_CHANGED');
    expect((await failure(upload(changing(noise(400_000, 'b'))))).code).toBe('LOCAL_CHANGED');
    expect(await storedPaths()).toEqual([]);
    await upload(changing(content));
    // The same session, offered for other content.
    await upload(source(edited));
    expect(sent()).toHaveLength(4);
    // Unchanged blocks do repeat, which is what lets an upload resume.
    expect(repeatedNonces(sent())).toBeGreaterThan(0);
    expect(sha256Of(await connect().downloadFile('a'))).toBe(sha256Of(edited));
  });

  it('never repeats for equal blocks or equal files', async () => {
    const { adapter, sent } = await recording({ partBytes: 100_000 });
    for (const path of ['a', 'a', 'b'])
      await adapter.uploadStream(path, source(Buffer.alloc(300_000)));
    expect(repeatedNonces(sent())).toBe(0);
  });
});

it('hands the wrapped adapter no name, content or hash in the clear', async () => {
  const { newDevice, spy, store } = await setUp((inner) => withMembers(inner, { feed: undefined }));
  const [a, b] = [await newDevice(), await newDevice()];
  const contents = ['secret text', 'secret edit', Buffer.alloc(4 * MiB + 1, 'secret')];
  let seen = '';
  spy.before = ({ args }) => {
    const { known, state, roots } = args.at(-1) ?? {};
    const held = [known, state, roots].map((map) => [...(map?.entries() ?? [])]);
    seen += inspect([args, held], { depth: null, maxArrayLength: null, maxStringLength: null });
  };
  await a.writeAll({ 'secret/secret.txt': contents[0], ['secret'.repeat(40)]: contents[2] });
  for (const device of [a, b]) await device.syncCleanly();
  await b.write('secret/secret.txt', contents[1]);
  await b.syncCleanly();
  await b.rename('secret', 'secret too');
  await b.remove('secret'.repeat(40));
  for (const path of (await store.listFiles()).keys())
    seen += Buffer.from(await store.downloadFile(path));
  for (const device of [b, a]) await device.syncCleanly({ allowMassDelete: true });

  expect(await a.tree()).toEqual({ 'secret too/secret.txt': contents[1] });
  for (const secret of ['secret', ...contents.map(sha256Of)])
    expect(seen.includes(secret), secret).toBe(false);
});

it('honours a condition that names a version by its content alone', async () => {
  const { adapter } = await setUp();
  const versionOf = (text) => ({ lastModified: new Date(), sha256: sha256Of(text) });
  await adapter.uploadFile('a', Buffer.from('one'));
  await adapter.uploadFile('a', Buffer.from('two'), { expected: versionOf('one') });
  const stale = adapter.deleteFile('a', { expected: versionOf('one') });
  expect(await failure(stale)).toMatchObject({ code: 'REMOTE_CHANGED', path: 'a' });
  expect(String(await adapter.downloadFile('a'))).toBe('two');
});

it("takes the largest file that fits the wrapped adapter's limit", async () => {
  const { adapter, store, storedPaths } = await setUp((inner) =>
    withMembers(inner, { maxFileBytes: 10_000 }),
  );
  await adapter.uploadFile('a', noise(adapter.maxFileBytes));
  expect((await store.statFile((await storedPaths())[0])).sizeBytes).toBe(10_000);
});
