import { expect, test } from 'vitest';
import { ProgressBar } from '../src/terminal/progress-bar.js';
import { makeBucket, makeDesk } from './support.js';

test('the S3 example uploads a folder under a bar', async () => {
  const [desk, { bucket, env }] = await Promise.all([makeDesk(), makeBucket()]);
  await desk.write('notes/a.txt', 'x'.repeat(2048));
  await desk.write('notes/sub/b.txt', 'y'.repeat(1024));

  const run = await desk.run('s3-progress', ['notes', bucket.name, 'backup'], env);

  expect(run).toMatchObject({ code: 0, stderr: '' });
  expect(run.stdout).toMatch(/\[#+\] 100% {2}2\/2 files {2}3\.0 KiB of 3\.0 KiB\n2 uploaded/);
  expect(await bucket.keys()).toEqual(['backup/a.txt', 'backup/sub/b.txt']);
});

test('on a terminal the bar redraws one line, within the width', () => {
  const writes: string[] = [];
  const bar = new ProgressBar({ isTTY: true, columns: 34, write: (text) => writes.push(text) });

  bar.update({ phase: 'scanning', filesDone: 0, filesTotal: 0, bytesDone: 0, bytesTotal: 0 });
  bar.update({ phase: 'transferring', filesDone: 1, filesTotal: 2, bytesDone: 5, bytesTotal: 10 });

  expect(writes).toEqual(['\r\x1b[2K  Scanning...', '\r\x1b[2K  [############------------] 50% ']);
});
