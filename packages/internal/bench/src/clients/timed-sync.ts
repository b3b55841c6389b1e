import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { SyncResult } from '@cloud-sync/core';

/** Makes one sync, which has to succeed. Gives its time, and how long the event loop stalled. */
export async function timedSync(sync: () => Promise<SyncResult>): Promise<Record<string, number>> {
  const stalls = monitorEventLoopDelay({ resolution: 5 });
  stalls.enable();
  const start = performance.now();
  const result = await sync();
  if (!result.success) throw new Error(JSON.stringify(result.errors.slice(0, 3)));
  return {
    syncSeconds: (performance.now() - start) / 1000,
    stallP99Ms: stalls.percentile(99) / 1e6,
    stallMaxMs: stalls.max / 1e6,
  };
}
