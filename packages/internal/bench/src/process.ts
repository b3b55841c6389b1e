import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import type { Job } from './clients/job.js';

export const run = promisify(execFile);

const CLIENTS = ['sync', 'watch', 'import-core', 's3-sync-client'] as const;
const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export interface Measurement {
  seconds: number;
  peakMB: number;
  /** What one of our own clients printed. */
  figures: Record<string, number | undefined>;
}

/** Compiles the clients alone, so that they load the built libraries as an app does. */
export async function buildClients(): Promise<void> {
  await build({
    entryPoints: CLIENTS.map((name) => pathOf(`clients/${name}.ts`)),
    outdir: pathOf('../dist'),
    bundle: true,
    packages: 'external',
    tsconfigRaw: {},
    platform: 'node',
    format: 'esm',
  });
}

export function clientCommand(name: (typeof CLIENTS)[number], ...args: string[]): string[] {
  return [process.execPath, pathOf(`../dist/${name}.js`), ...args];
}

export function syncCommand(job: Job): string[] {
  return clientCommand('sync', JSON.stringify(job));
}

/** Times a whole process. It inherits nothing that could point it away from loopback. */
export async function measure(
  command: string[],
  env: Record<string, string> = {},
): Promise<Measurement> {
  // What an earlier step left unflushed would otherwise be charged to this one.
  await run('sync');
  const start = performance.now();
  const { stdout, stderr } = await run('/usr/bin/time', ['-f', '%M', ...command], {
    env: { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', ...env },
    maxBuffer: 1 << 28,
  });
  return {
    seconds: (performance.now() - start) / 1000,
    peakMB: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6,
    figures: stdout.startsWith('{') ? JSON.parse(stdout) : {},
  };
}
