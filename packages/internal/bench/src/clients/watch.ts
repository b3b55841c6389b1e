// Watches a synced folder, saves files in it, and prints how long each took to reach the remote.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncClient } from '@cloud-sync/core';
import { connect, type Job } from './job.js';

const { target, localPath }: Job = JSON.parse(process.argv[2] ?? '');
const adapter = await connect(target);
const watcher = new SyncClient({ adapter }).watch({ localPath });
await watcher.syncNow();
const delaysMs: number[] = [];
for (let save = 0; save < 7; save++) {
  await sleep(1500);
  const name = `saved-${process.pid}-${save}.txt`;
  const start = performance.now();
  await writeFile(join(localPath, name), name);
  while (!(await adapter.statFile?.(name))) {
    if (performance.now() - start > 60_000) throw new Error(`${name} did not reach the remote.`);
    await sleep(10);
  }
  delaysMs.push(performance.now() - start);
}
await watcher.stop();
console.log(JSON.stringify(Object.fromEntries(delaysMs.entries())));
