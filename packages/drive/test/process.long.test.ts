import { bundleScript, Device, runScript } from '@cloud-sync/scenarios';
import { expect, test } from 'vitest';
import { adapterFor, MiB, noise, setUp, sha256 } from './support.js';

test('bundled into one CJS file it syncs, prints nothing and lets the process end', async () => {
  const { drive, put, item } = await setUp();
  put('down', 'from Drive');
  const device = await Device.create({ connect: () => adapterFor(drive, 'fullDrive') });
  await device.write('up', noise(5 * MiB));
  const script = await bundleScript(new URL('scripts/sync.ts', import.meta.url), 'cjs');
  const args = [drive.rootUrl, JSON.stringify(drive.headers()), device.root];
  expect(await runScript(script, args)).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(await device.read('down')).toBe('from Drive');
  expect(item('up').blob?.sha256).toBe(sha256(noise(5 * MiB)));
});
