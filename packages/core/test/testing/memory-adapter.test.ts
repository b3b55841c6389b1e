import { MemoryAdapter } from '../../src/testing.js';
import { expect, it } from 'vitest';

it('shares no memory with its callers', async () => {
  const adapter = new MemoryAdapter();
  const content = Buffer.from('abc');
  const lastModified = new Date(5000);
  const stored = await adapter.uploadFile('a', content, { lastModified });
  content.fill(0);
  lastModified.setTime(0);
  stored.lastModified.setTime(0);
  (await adapter.downloadFile('a')).fill(0);
  for await (const chunk of (await adapter.downloadStream('a')).body) chunk.fill(0);
  (await adapter.listFiles()).clear();

  expect(Buffer.from(await adapter.downloadFile('a')).toString()).toBe('abc');
  expect(await adapter.statFile('a')).toMatchObject({ lastModified: new Date(5000) });
});

it('lets exactly one of two racing writes through', async () => {
  const adapter = new MemoryAdapter();
  const writes = await Promise.allSettled(
    ['one', 'two'].map((text) => adapter.uploadFile('a', Buffer.from(text), { expected: null })),
  );
  expect(writes).toMatchObject([{ status: 'fulfilled' }, { reason: { code: 'REMOTE_CHANGED' } }]);
});

it('stores nothing that does not match its hash', async () => {
  const adapter = new MemoryAdapter();
  await expect(
    adapter.uploadFile('a', Buffer.from('a'), { sha256: '0'.repeat(64) }),
  ).rejects.toMatchObject({ code: 'CHECKSUM_MISMATCH' });
  expect(await adapter.statFile('a')).toBeNull();
});
