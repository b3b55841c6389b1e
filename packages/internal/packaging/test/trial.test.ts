import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../src/run.js';
import { trial } from '../src/trial.js';
import { LIBRARIES } from '../src/workspace.js';
import { folderWith } from './support.js';

const COPY = "require('node:fs').cpSync('memory/laptop', 'memory/desktop', { recursive: true });";

async function tryScript(code: string): Promise<void> {
  const folder = await folderWith({ 'app.cjs': code });
  return trial(process.execPath, join(folder, 'app.cjs'), LIBRARIES.slice(0, 1));
}

test('a trial passes when the files arrive in silence', async () => {
  await expect(tryScript(COPY)).resolves.toBeUndefined();
});

test.each([
  ['moves nothing', '', /did not reach the second device/],
  ['prints', `${COPY} console.warn('psst');`, /must be silent[^]*psst/],
  ['throws', `${COPY} throw new Error('broken');`, /exited with 1[^]*broken/],
])('a trial fails a script that %s', async (_, code, message) => {
  await expect(tryScript(code)).rejects.toThrow(message);
});

test('a process that stays alive is a failure', async () => {
  const staying = [process.execPath, '-e', 'setInterval(() => {}, 1000)'];

  await expect(run(staying, { cwd: '.', timeoutMs: 200 })).rejects.toThrow(
    'did not exit by itself',
  );
});
