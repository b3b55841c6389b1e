import { lstatSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { type StorageAdapter, SyncClient } from '@cloud-sync/core';
import { BlockSummer } from '@cloud-sync/core/kit';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { tempFolder } from '@cloud-sync/scenarios';
import { expect, test, vi } from 'vitest';

const MiB = 1024 * 1024;
const content = Buffer.alloc(5 * MiB + 3, 'no two blocks are alike');
const SUMS = [0, 1, 2, 3, 4, 5].map((n) => crc32(content.subarray(n * MiB, (n + 1) * MiB)));

/** Stands for a disk on which an edit leaves no trace in a file's stamp. */
const frozen = vi.hoisted(() => new Map<string, unknown>());
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const lstatSync = (path: string, options?: object) =>
    frozen.get(path) ?? fs.lstatSync(path, options);
  return { ...fs, lstatSync, default: { ...fs, lstatSync } };
});

test.each([1000, MiB, MiB + 1, content.length])('chunks of %i bytes give the same sums', (size) => {
  const summer = new BlockSummer();
  for (let at = 0; at < content.length; at += size) summer.update(content.subarray(at, at + size));
  expect(summer.sums).toEqual(SUMS);
});

test('a file that changes unseen after it was hashed never gives its last part', async () => {
  const localPath = await tempFolder();
  const path = join(localPath, 'film');
  writeFileSync(path, content);
  const seen: unknown[] = [];
  const adapter: StorageAdapter = new MemoryAdapter();
  adapter.uploadStream = async (_path, source) => {
    if (seen.length > 0) return { lastModified: new Date() };
    seen.push(await source.blockSums?.());
    frozen.set(path, lstatSync(path));
    writeFileSync(path, Buffer.from(content).fill(0, 10, 11));
    const sending = source.forEachPart(
      { partBytes: 3 * MiB },
      async ({ index }) => void seen.push(index),
    );
    seen.push(await sending.catch(({ code }) => code));
    return { lastModified: new Date() };
  };
  await new SyncClient({ adapter }).push({ localPath });
  expect(seen).toEqual([SUMS, 0, 'LOCAL_CHANGED']);
});
