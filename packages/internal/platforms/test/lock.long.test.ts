import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { withLock } from '@cloud-sync/core/kit';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { bundleScript, Device, tempFolder } from '@cloud-sync/scenarios';
import { expect, it, onTestFinished } from 'vitest';

const YEAR_MS = 365 * 86_400_000;
const LOCKED = { code: 'LOCKED' };
const locksIn = (folder) => fs.readdirSync(folder).filter((name) => name.startsWith('lock-'));
const dateBy = (file, ms) =>
  fs.utimesSync(file, new Date(Date.now() + ms), new Date(Date.now() + ms));

/** A device whose folder another process is syncing. */
async function lockedDevice() {
  const device = await Device.create({ connect: () => new MemoryAdapter() });
  const script = await bundleScript(
    new URL('../../../core/test/scripts/hold-lock.ts', import.meta.url),
  );
  const child = spawn(process.execPath, [script, device.root]);
  const ended = once(child, 'exit');
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(() => kill().then(() => {}));
  await once(child.stdout, 'data');
  const state = device.pathOf('.cloud-sync');
  return { device, kill, state, lock: join(state, locksIn(state)[0]) };
}

/** Gives a lock file the number of a program that runs, and has nothing to do with it. */
function withReusedNumber(lock) {
  const other = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
  onTestFinished(() => void other.kill());
  const reused = lock.replace(/-\d+(-\w+-\w+)$/, `-${other.pid}$1`);
  fs.renameSync(lock, reused);
  return reused;
}

it("a live owner's lock holds, whatever its date", async () => {
  const { device, lock } = await lockedDevice();
  for (const ms of [0, -YEAR_MS, YEAR_MS]) {
    dateBy(lock, ms);
    await expect(device.sync()).rejects.toMatchObject(LOCKED);
  }
});

it("a killed owner's lock is taken over at once, though another program has its number", async () => {
  const { device, kill, state, lock } = await lockedDevice();
  await kill();
  dateBy(withReusedNumber(lock), 0);
  await device.syncCleanly();
  expect(locksIn(state)).toEqual([]);
});

it('so is one of the first release, whose file was never kept open, once it is silent', async () => {
  const { device, kill, state, lock } = await lockedDevice();
  await kill();
  const released = withReusedNumber(lock).replace(/-\w+-\w+$/, '-0-0a1b2c3d4e5f');
  fs.renameSync(join(state, locksIn(state)[0]), released);
  dateBy(released, -30_000);
  await device.syncCleanly();
  expect(locksIn(state)).toEqual([]);
});

it('a lock from another machine that is dated in the future holds only while it beats', async () => {
  const [dead, live] = [await tempFolder(), await tempFolder()];
  const name = 'lock-elsewhere-folder-1-0-nonce';
  for (const folder of [dead, live]) {
    fs.writeFileSync(join(folder, name), '');
    dateBy(join(folder, name), YEAR_MS);
  }
  const heartbeat = setInterval(() => dateBy(join(live, name), YEAR_MS), 5000);
  onTestFinished(() => clearInterval(heartbeat));
  const outcomes = await Promise.allSettled(
    [dead, live].map((folder) => withLock(folder, async () => 'ran')),
  );
  expect(outcomes).toMatchObject([{ value: 'ran' }, { reason: LOCKED }]);
  expect([locksIn(dead), locksIn(live)]).toEqual([[], [name]]);
});

it('names its lock so that the first release respects it', async () => {
  const folder = await tempFolder();
  const [name] = await withLock(folder, async () => locksIn(folder));
  expect(/^lock-(\w+)-(\w+)-([1-9]\d*)-(\w+)-\w+$/.exec(name)?.[3]).toBe(String(process.pid));
});
