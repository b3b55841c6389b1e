import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FolderAdapter } from '../../src/index.js';

// Keeps the lock as busy as one process can, until somebody else manages to write "stop".
const path = process.argv[2] ?? '';
const adapter = new FolderAdapter({ path });
await adapter.ensureFolder();
await Promise.all(
  Array.from({ length: 64 }, async (_, n) => {
    while (!existsSync(join(path, 'stop'))) await adapter.uploadFile(`flood/${n}`, Buffer.of(n));
  }),
);
