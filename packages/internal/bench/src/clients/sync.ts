// One sync on default options. Prints how long the event loop stalled.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { SyncClient } from '@cloud-sync/core';
import { connect, type Job } from './job.js';

const { target, localPath, options }: Job = JSON.parse(process.argv[2] ?? '');
const client = new SyncClient({ adapter: await connect(target) });
const stalls = monitorEventLoopDelay({ resolution: 5 });
stalls.enable();
const start = performance.now();
const result = await client.sync({ localPath, ...options });
if (!result.success) throw new Error(JSON.stringify(result.errors.slice(0, 3)));
const syncSeconds = (performance.now() - start) / 1000;
console.log(
  JSON.stringify({
    syncSeconds,
    stallP99Ms: stalls.percentile(99) / 1e6,
    stallMaxMs: stalls.max / 1e6,
  }),
);
