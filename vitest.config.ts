import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { folders, projectsFor } from './vitest.workspace.js';

const root = fileURLToPath(new URL('.', import.meta.url));

/** `--mode long` runs the files named `*.long.test.ts`, `--mode all` every file, and no mode the rest. */
export default defineConfig(({ mode }) => ({
  resolve: {
    // Tests run on the source, so they need no build.
    alias: [
      { find: /^@cloud-sync\/core\/(kit|testing)$/, replacement: `${root}packages/core/src/$1.ts` },
      ...folders.map((folder) => ({
        find: new RegExp(`^@cloud-sync/${basename(folder)}$`),
        replacement: `${root}${folder}/src/index.ts`,
      })),
    ],
  },
  test: {
    projects: projectsFor(mode),
    // Many tests wait for timers and sockets, so there is work for more workers than cores.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      NO_PROXY: '127.0.0.1,localhost',
    },
  },
}));
