import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';

process.chdir(process.argv[2]);
const adapter = new MemoryAdapter();
const client = new SyncClient({ adapter });
mkdirSync('closed');
for (const path of ['closed/a', 'private']) writeFileSync(path, path);
await client.sync({ localPath: '.' });

for (const path of ['closed', 'private']) chmodSync(path, 0);
writeFileSync('new', 'new');
const { errors } = await client.sync({ localPath: '.' });
chmodSync('closed', 0o700);
const remote: string[] = [...(await adapter.listFiles()).keys()];
console.log(JSON.stringify({ errors, remote: remote.sort() }));
