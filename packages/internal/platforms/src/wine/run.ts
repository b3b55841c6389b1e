// Runs tests in the Windows build of Node. Wine follows none of pnpm's links and runs no native
// addon, so each file is bundled, with stand-ins for vitest and esbuild.
//
//   pnpm test:windows [part of a file's path] [part of a test's title]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { forEachConcurrently } from '@cloud-sync/core/kit';
import { type BuildOptions, build } from 'esbuild';

/** Under `packages/`, the slowest first. */
const FILES = [
  's3/test/scenarios.long.test.ts',
  'folder/test/scenarios.long.test.ts',
  'internal/deaths/test/kill.long.test.ts',
  'folder/test/conformance.long.test.ts',
  'internal/platforms/test/lock.long.test.ts',
  'internal/platforms/test/open-files.long.test.ts',
  'internal/platforms/test/watching.long.test.ts',
  'internal/platforms/test/disks.test.ts',
  'internal/platforms/test/typed-paths.test.ts',
];
const SCRIPT = /new URL\('([^']+\.ts)', import\.meta\.url\)/g;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const COMMON: BuildOptions = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  logLevel: 'error',
  tsconfig: here('../../../../../tsconfig.json'),
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

/** Bundles a test file, and the scripts that it starts, into `folder`. */
async function bundle(file: string, folder: string): Promise<string> {
  for (const [, script = ''] of (await readFile(file, 'utf8')).matchAll(SCRIPT)) {
    const outfile = join(folder, `${basename(script, '.ts')}.mjs`);
    await build({ ...COMMON, entryPoints: [resolve(dirname(file), script)], outfile });
  }
  const contents = `import ${JSON.stringify(file)}; import { runTests } from 'vitest';
    process.exit((await runTests(process.argv[2])) ? 0 : 1);`;
  const outfile = join(folder, 'tests.mjs');
  const alias = { vitest: here('vitest.ts'), esbuild: here('esbuild.ts') };
  // A package's "sideEffects": false would let the import of its test be dropped.
  const stdin = { contents, resolveDir: folder };
  await build({ ...COMMON, stdin, alias, outfile, ignoreAnnotations: true });
  return outfile;
}

async function runUnderWine(file: string, title: string): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'cloud-sync-wine-'));
  const start = performance.now();
  try {
    const script = await bundle(here(`../../../../${file}`), folder);
    const child = spawn('bash', [here('../../windows-node'), script, title], {
      stdio: ['ignore', 'pipe', 'inherit'],
      env: { DEATHS: '3', ...process.env, AWS_EC2_METADATA_DISABLED: 'true' },
    });
    const [output] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    console.log(`${file} (${Math.round((performance.now() - start) / 1000)} s)\n${output}`);
    if (child.exitCode !== 0) process.exitCode = 1;
  } finally {
    await rm(folder, { recursive: true });
  }
}

const [part = '', title = ''] = process.argv.slice(2);
const chosen = FILES.filter((file) => file.includes(part));
if (chosen.length === 0)
  throw new Error(`No file matches "${part}". They are: ${FILES.join(', ')}`);
await forEachConcurrently(chosen, 3, (file) => runUnderWine(file, title));
