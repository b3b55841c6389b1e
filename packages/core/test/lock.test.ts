import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { bundleScript } from '@cloud-sync/scenarios';
import { expect, it, onTestFinished } from 'vitest';
import { setUp } from './support.js';

const locksOf = (device) =>
  fs.readdirSync(device.pathOf('.cloud-sync')).filter((name) => name.startsWith('lock'));
const bundle = () => bundleScript(new URL('scripts/hold-lock.ts', import.meta.url));

async function start(script, device) {
  const child = spawn(process.execPath, [script, device.root]);
  const ended = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  const [said] = await once(child.stdout, 'data');
  return { child, ended, said: String(said).trim() };
}

it('another process gets LOCKED, though it may ask for status', async () => {
  const { device } = await setUp();
  const { child, ended } = await start(await bundle(), device);
  await expect(device.sync()).rejects.toMatchObject({
    code: 'LOCKED',
    message: expect.stringContaining(`${child.pid}`),
  });
  expect((await device.status()).localFiles).toBe(0);
  child.stdin.end();
  await ended;
  await device.syncCleanly();
  expect(locksOf(device)).toEqual([]);
});

it('Stale lock: a dead owner with a lock full of NULs is taken over by exactly one of four', async () => {
  const { device } = await setUp();
  const script = await bundle();
  const { child, ended } = await start(script, device);
  child.kill('SIGKILL');
  await ended;
  expect(locksOf(device)).toHaveLength(1);
  await device.write(`.cloud-sync/${locksOf(device)[0]}`, Buffer.alloc(64));
  const rivals = await Promise.all([1, 2, 3, 4].map(() => start(script, device)));
  expect(rivals.map(({ said }) => said).sort()).toEqual(['LOCKED', 'LOCKED', 'LOCKED', 'running']);
});

it('a copy of a locked folder is not locked', async () => {
  const [{ device }, { device: copy }] = [await setUp(), await setUp()];
  await start(await bundle(), device);
  fs.cpSync(device.root, copy.root, { recursive: true });
  await copy.syncCleanly();
});

it("another machine's lock holds until it falls silent", async () => {
  const { device } = await setUp();
  const lock = '.cloud-sync/lock-elsewhere-folder-1-0-nonce';
  await device.write(lock, '');
  await expect(device.sync()).rejects.toMatchObject({
    code: 'LOCKED',
    message: expect.stringContaining('another machine'),
  });
  await device.write(lock, '', new Date(Date.now() - 61_000));
  await device.syncCleanly();
});
