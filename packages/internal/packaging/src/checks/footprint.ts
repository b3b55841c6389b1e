import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { App } from '../app.js';
import type { Tarball } from '../pack.js';
import { failOn, run } from '../run.js';
import { trial } from '../trial.js';
import { CORE } from '../workspace.js';

const FOREIGN = /google|gaxios|gcp-|gtoken|(^|\/)box(-|$)|^@box\/|^@cloud-sync\/drive$/;

const TIME_IMPORT = `const start = performance.now();
await import('${CORE}');
console.log(performance.now() - start);`;

/** Core and S3 work by themselves, and bring nothing of Google's or Box's. */
export async function checkFootprint(folder: string, tarballs: readonly Tarball[]): Promise<void> {
  const chosen = tarballs.filter(({ name }) => name === CORE || name === '@cloud-sync/s3');
  const app = await App.install(folder, chosen);
  const lock = JSON.parse(await readFile(join(folder, 'package-lock.json'), 'utf8')) as {
    packages: Record<string, unknown>;
  };
  const names = Object.keys(lock.packages)
    .filter((path) => path !== '')
    .map((path) => path.replace(/^.*node_modules\//, ''));
  failOn(
    names
      .filter((name) => FOREIGN.test(name))
      .map(
        (name) => `Installing core and s3 brings ${name}. Find out why with "pnpm why ${name}".`,
      ),
  );
  await trial(process.execPath, join(folder, 'esm.mjs'), chosen);

  // Printed and not judged, since it depends on how busy the machine is.
  await app.write('time-import.mjs', TIME_IMPORT);
  const times: number[] = [];
  while (times.length < 5) {
    times.push(Number((await run([process.execPath, 'time-import.mjs'], { cwd: folder })).stdout));
  }
  const best = Math.round(Math.min(...times));
  console.log(`  ${names.length} packages; importing core takes ${best} ms, at best of 5`);
}
