import { expect, it } from 'vitest';
import { DiskStore } from '../src/disk/disk-store.js';
import { settingsOf } from '../src/engine/options.js';
import { runSync } from '../src/engine/sync-run.js';
import { Session } from '../src/session/session.js';
import { systemClock } from '../src/util/clock.js';
import { gate, MANIFEST, numbered, setUp } from './support.js';

// No public call can hold one of a watcher's runs at its very end, so this drives a session itself.
it('runs that end out of order do not make the next one read the folder again', async () => {
  const { device, remote: adapter } = await setUp(numbered(3, 'folder/'));
  const listed: string[] = [];
  let beforeManifestRead = async () => {};
  const store = new (class extends DiskStore {
    override list(folder) {
      listed.push(folder);
      return super.list(folder);
    }
    override async openRead(path) {
      if (path === MANIFEST) await beforeManifestRead();
      return super.openRead(path);
    }
  })(device.root, false);
  const settings = settingsOf({}, adapter);
  const session = new Session({ store, adapter, clock: systemClock }, settings);
  const poll = () => runSync(session, { settings, looksAt: 'remote' });
  await poll();
  expect(listed).toContain('folder');

  // A run reads the manifest's head as it opens, and again as it closes.
  const [closing, slowDisk] = [gate(), gate()];
  let reads = 0;
  beforeManifestRead = async () => {
    if (++reads !== 2) return;
    closing.open();
    await slowDisk.opened;
  };
  const slow = poll();
  await closing.opened;
  await poll();
  slowDisk.open();
  await slow;

  listed.length = 0;
  await poll();
  expect(listed).toEqual([]);
});
