import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ListPartsCommand } from '@aws-sdk/client-s3';
import type { TestBucket } from '@cloud-sync/s3-stand-in';
import { bundleScript, tempFolder } from '@cloud-sync/scenarios';
import { expect, onTestFinished, test, vi } from 'vitest';
import { largeContent, MiB, setUp, sha256 } from './helpers.js';

const DONE = { stdout: '{"success":true,"sameEnvironment":true}\n', stderr: '' };

const bundle = () => bundleScript(new URL('scripts/sync.ts', import.meta.url), 'cjs');

function run(program: string, folder: string, options: TestBucket['options']) {
  const { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: _quiet, ...env } = process.env;
  const args = [program, folder, JSON.stringify(options)];
  const running = promisify(execFile)(process.execPath, args, { env });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  return running;
}

test('bundled into one CJS file, it prints nothing and exits with its connections open', async () => {
  const { proxy, read, putForeign } = await setUp();
  const [program, folder] = [await bundle(), await tempFolder()];
  await writeFile(join(folder, 'ours'), 'hello');
  await putForeign('theirs', 'x');
  expect(await run(program, folder, proxy.options)).toEqual(DONE);
  expect(await read('ours')).toBe('hello');
});

test('a later process sends only the part that was in flight at a kill', async () => {
  const { proxy, bucket, rival } = await setUp();
  const [program, folder] = [await bundle(), await tempFolder()];
  const content = largeContent(25 * MiB);
  await writeFile(join(folder, 'film'), content);
  const partNumbers = () => proxy.requests.flatMap(({ query }) => query.get('partNumber') ?? []);

  // The fourth part is the last, and may be held back until the others have arrived.
  proxy.inject({ on: ({ query }) => query.get('partNumber') === '4', effect: 'hang' });
  const first = run(program, folder, proxy.options);
  await vi.waitUntil(
    async () => partNumbers().includes('4') && (await storedParts()) === 3,
    60_000,
  );
  first.child.kill('SIGKILL');
  await expect(first).rejects.toMatchObject({ signal: 'SIGKILL' });

  proxy.requests.length = 0;
  expect(await run(program, folder, proxy.options)).toEqual(DONE);
  expect(partNumbers()).toEqual(['4']);
  expect(sha256(await rival.downloadFile('film'))).toBe(sha256(content));
  expect(await bucket.unfinishedUploads()).toEqual([]);

  async function storedParts() {
    const [upload] = await bucket.unfinishedUploads();
    const input = { Bucket: bucket.name, Key: 'film', UploadId: upload?.UploadId };
    return (await bucket.client.send(new ListPartsCommand(input))).Parts?.length;
  }
});
