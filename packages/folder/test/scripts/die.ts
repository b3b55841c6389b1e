import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '@cloud-sync/core/kit';
import { FolderAdapter } from '../../src/index.js';

// Dies with the lock held, two parts into uploading a file; resumably if given a file for the session.
const [path = '', file = '', sha256 = '', sessionFile] = process.argv.slice(2);
const content = readFileSync(file);
const adapter = new FolderAdapter({ path });
await adapter.ensureFolder();
await adapter.uploadStream(
  'a',
  {
    sizeBytes: content.length,
    sha256,
    async forEachPart({ partBytes }, send) {
      for (const index of [0, 1]) {
        const offset = index * partBytes;
        const bytes = content.subarray(offset, offset + partBytes);
        async function* stream() {
          yield bytes;
        }
        await send({ index, offset, bytes, stream }, {});
      }
      await withLock(join(path, '.cloud-sync/remote'), async () => {
        process.kill(process.pid, 'SIGKILL');
      });
    },
  },
  sessionFile ? { saveSession: async (session) => writeFileSync(sessionFile, session) } : {},
);
