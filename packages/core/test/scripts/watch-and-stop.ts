import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';

const listeners = () => process.eventNames().join();
const before = listeners();
const watcher = new SyncClient({ adapter: new MemoryAdapter() }).watch({
  localPath: process.argv[2],
  pollIntervalMs: 3_600_000,
});
await watcher.syncNow();
await watcher.syncNow();
if (listeners() !== before) process.exitCode = 1;
await watcher.stop();
