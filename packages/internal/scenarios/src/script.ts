import { spawn } from 'node:child_process';
import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { onTestFinished } from 'vitest';
import { tempFolder } from './device.js';

/** Options of `runScript`. */
export interface ScriptOptions {
  /** The most files that the process may have open. Needs a POSIX shell. */
  maxOpenFiles?: number;
  /** Runs as `nobody` if the tests run as root, whom no permission bit stops. */
  unprivileged?: boolean;
}

/** How a script ended. */
export interface ScriptResult {
  /** The exit code, or null if a signal ended it. */
  code: number | null;
  /** All that it wrote to standard output. */
  stdout: string;
  /** All that it wrote to standard error. */
  stderr: string;
}

/** Bundled CommonJS dependencies still call require for Node's own modules. */
const DEFINE_REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";
const NOBODY = 65_534;

/**
 * Bundles a TypeScript file, with the workspace's packages from source, into one that plain `node`
 * runs. Gives its path, which lasts until the current test ends. The script can't import this
 * package, which needs vitest.
 */
export async function bundleScript(entry: URL, format: 'esm' | 'cjs' = 'esm'): Promise<string> {
  const folder = await tempFolder();
  await chmod(folder, 0o755);
  const outfile = join(folder, format === 'esm' ? 'script.mjs' : 'script.cjs');
  await build({
    entryPoints: [fileURLToPath(entry)],
    outfile,
    bundle: true,
    platform: 'node',
    format,
    tsconfig: fileURLToPath(new URL('../../../../tsconfig.json', import.meta.url)),
    banner: { js: format === 'esm' ? DEFINE_REQUIRE : '' },
  });
  return outfile;
}

/** Runs a bundled script to its end. One that outlives the current test is killed. */
export function runScript(
  script: string,
  args: readonly string[],
  { maxOpenFiles, unprivileged }: ScriptOptions = {},
): Promise<ScriptResult> {
  const user = unprivileged && process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const limited = ['-c', `ulimit -n ${maxOpenFiles} && exec "$@"`, 'sh', process.execPath];
  const child =
    maxOpenFiles === undefined
      ? spawn(process.execPath, [script, ...args], user)
      : spawn('sh', [...limited, script, ...args], user);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
    });
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
}
