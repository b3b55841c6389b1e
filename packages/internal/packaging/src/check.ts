// Checks what users get: `check` runs everything, and `check docs api` only those.
import { join } from 'node:path';
import { App } from './app.js';
import { checkApi } from './checks/api.js';
import { checkBundle } from './checks/bundle.js';
import { checkCommand } from './checks/command.js';
import { checkDocs } from './checks/docs.js';
import { checkFootprint } from './checks/footprint.js';
import { checkGitInstall } from './checks/git-install.js';
import { checkRuntimes } from './checks/runtimes.js';
import { checkTarballs } from './checks/tarballs.js';
import { checkTypes } from './checks/types.js';
import { pack } from './pack.js';
import { Failure, reporting } from './run.js';
import { shared, withScratch } from './workspace.js';

await withScratch(async (scratch) => {
  const tarballs = shared(() => pack(scratch));
  const app = shared(async () => App.install(join(scratch, 'app'), await tarballs()));
  const checks: Record<string, () => Promise<void>> = {
    docs: checkDocs,
    api: () => checkApi(scratch),
    tarballs: async () => checkTarballs(await tarballs()),
    footprint: async () => checkFootprint(join(scratch, 'small'), await tarballs()),
    types: async () => checkTypes(await app()),
    runtimes: async () => checkRuntimes(await app()),
    command: async () => checkCommand(await app()),
    bundle: async () => checkBundle(await app(), join(scratch, 'bundle')),
    git: () => checkGitInstall(join(scratch, 'git')),
  };

  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
  const failed: string[] = [];
  for (const name of names) {
    console.log(`check ${name}`);
    const passed = await reporting(async () => {
      const check = Object.hasOwn(checks, name) ? checks[name] : undefined;
      if (!check)
        throw new Failure(`No such check. Give any of ${Object.keys(checks).join(', ')}.`);
      await check();
    });
    if (!passed) failed.push(name);
  }
  if (failed.length > 0) console.error(`Failed: ${failed.join(', ')}`);
  console.log(`checks: ${names.length - failed.length} passed, ${failed.length} failed`);
});
