import { holdFile } from '../src/modelled-disk.js';
import { SyncClient } from '@cloud-sync/core';
import { remoteTree } from '@cloud-sync/scenarios';
import { expect, it, onTestFinished } from 'vitest';
import { PATIENTLY, twoDevices } from './support.js';

/** Watches with a poll so rare that only the disk's events and the watcher's own retries count. */
async function watch(device, remote) {
  const results = [];
  const watcher = new SyncClient({ adapter: remote.connect() }).watch({
    localPath: device.root,
    pollIntervalMs: 3_600_000,
    debounceMs: 50,
    onResult: (result) => results.push(result),
  });
  onTestFinished(() => watcher.stop());
  await expect.poll(() => results.length, PATIENTLY).toBeGreaterThan(0);
  return results;
}

it("sends saves, renames and deletes at any depth, on the system's events alone", async () => {
  const { a, remote } = await twoDevices({ 'x/y/old': 'old', kept: 'kept' });
  await a.write('first', 'first');
  await watch(a, remote);
  for (const change of [
    () => a.write('x/y/old', 'edited'),
    () => a.write('new/deep/café 日本.txt', 'new'),
    () => a.rename('new', 'x/moved'),
    // Wine goes on giving a moved folder's events under its old name.
    ...(process.env.WINEPREFIX ? [] : [() => a.write('x/moved/deep/later', 'later')]),
    () => a.rename('kept', 'KEPT'),
    () => a.remove('x/y'),
  ]) {
    await change();
    await expect.poll(() => remoteTree(remote.connect()), PATIENTLY).toEqual(await a.tree());
  }
});

it('tries a file that was in use again, without waiting for its poll', async () => {
  const { b, remote, send } = await twoDevices({ note: 'old' });
  await send({ note: 'new' });
  const hold = holdFile(b.pathOf('note'));
  const [first] = await watch(b, remote);
  expect(first.errors).toMatchObject([{ path: 'note', retryable: true }]);
  hold.release();
  await expect.poll(() => b.read('note'), PATIENTLY).toBe('new');
});
