import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncError } from '@cloud-sync/core';
import { sha256Of } from '@cloud-sync/core/kit';
import { FolderAdapter } from '../../src/index.js';

// Adds 1 to a shared counter `times` times, once the rival process has started too.
const [path = '', self = '', rival = '', times] = process.argv.slice(2);
const adapter = new FolderAdapter({ path });
await adapter.ensureFolder();
await adapter.uploadFile(self, Buffer.of());
while (!existsSync(join(path, rival))) await sleep(5);

for (let done = 0; done < Number(times); ) {
  try {
    const seen = await adapter.downloadFile('counter');
    const next = Buffer.from(String(Number(Buffer.from(seen).toString()) + 1));
    const expected = { lastModified: new Date(), sha256: sha256Of(seen) };
    await adapter.uploadFile('counter', next, { expected });
    done++;
  } catch (error) {
    if (!(error instanceof SyncError) || error.code !== 'REMOTE_CHANGED') throw error;
  }
}
