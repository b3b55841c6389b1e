import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type LocalStore, SyncEngine } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { Device } from '@cloud-sync/scenarios';
import { DiskStore } from '../src/disk/disk-store.js';

export const MANIFEST = '_sync_manifest.json';
export const MiB = 1024 * 1024;
export const bytes = (text) => Buffer.from(text);
export const systemError = (code) => Object.assign(new Error(`${code}: injected`), { code });
export const numbered = (count, prefix = 'f') =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${prefix}${n}`, `${prefix} ${n}`]));

/** A device and its remote, with `files` synced between them if any are given. */
export async function setUp(files?, remote: any = new MemoryAdapter()) {
  const device = await Device.create({ connect: () => remote });
  if (files) {
    await device.writeAll(files);
    await device.syncCleanly();
  }
  return { device, remote };
}

/** An engine over the device's real folder, with some of the store's members replaced. */
export function engineFor(device, override: (disk: LocalStore) => object = () => ({}), clock?) {
  mkdirSync(join(device.root, '.cloud-sync'), { recursive: true });
  const disk = new DiskStore(device.root, false);
  const members = override(disk);
  const store = new Proxy(disk, {
    get(_, name) {
      const member = members[name] ?? disk[name];
      return typeof member === 'function' ? member.bind(disk) : member;
    },
  });
  return new SyncEngine({ store, adapter: device.spy.adapter, clock });
}

/** A clock whose waits end in their order but take no time. `waits` lists them. */
export function quickClock() {
  let elapsed = 0;
  const sleepers: Array<{ at: number; wake: () => void }> = [];
  const waits: number[] = [];
  return {
    waits,
    // Ahead of the disk, so that no file is waited for.
    now: () => Date.now() + 60_000,
    elapsed: () => elapsed,
    sleep: (ms) =>
      new Promise<void>((wake) => {
        if (ms > 0) waits.push(ms);
        sleepers.push({ at: elapsed + ms, wake });
        setTimeout(() => {
          const next = sleepers.sort((a, b) => a.at - b.at).shift()!;
          elapsed = Math.max(elapsed, next.at);
          next.wake();
        }, 1);
      }),
  };
}

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
