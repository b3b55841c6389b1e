import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { bundleScript, runScript } from '@cloud-sync/scenarios';
import { expect, it, onTestFinished } from 'vitest';
import { largeContent, MiB, OPEN_SESSION, PART, setUp } from './support.js';

it('resumes a killed upload from one CommonJS bundle, in silence, and lets the process end', async () => {
  const script = await bundleScript(new URL('scripts/sync.ts', import.meta.url), 'cjs');
  const { box, web, newDevice } = await setUp({ partBytes: 2 * MiB });
  const device = await newDevice();
  const content = largeContent();
  await device.write('d/big', content);
  const config = { rootFolderId: '0', ...box.urls };
  const job = JSON.stringify({ localPath: device.root, accessToken: box.accessToken, config });

  const doomed = spawn(process.execPath, [script, job], { stdio: 'ignore' });
  onTestFinished(() => void doomed.kill('SIGKILL'));
  box.inject({
    on: PART,
    skip: 6,
    times: Infinity,
    effect: 'hang',
    before: () => doomed.kill('SIGKILL'),
  });
  await once(doomed, 'exit');
  box.clearFaults();
  box.requests.length = 0;

  const { code, stdout, stderr } = await runScript(script, [job]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(JSON.parse(stdout)).toMatchObject({ errors: [], changes: 1 });
  expect([box.count(OPEN_SESSION), box.count(PART)]).toEqual([0, 4]);
  expect(web.read('d/big').equals(content)).toBe(true);
});
