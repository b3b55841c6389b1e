// Starts a run, says when it has the folder, and stays in it until its input ends.
import { once } from 'node:events';
import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';

const adapter = new MemoryAdapter();
adapter.ensureFolder = async () => {
  console.log('running');
  await once(process.stdin.resume(), 'end');
};
await new SyncClient({ adapter, stallTimeoutMs: 600_000 })
  .sync({ localPath: process.argv[2] })
  .catch(({ code }) => console.log(code));
