// Publishes each library whose version the registry lacks, core first.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { findManualUrl } from './manual/publishing.js';
import { pack } from './pack.js';
import { publishIfNew } from './publish.js';
import { Failure, reporting } from './run.js';
import { ROOT, withScratch } from './workspace.js';

await reporting(async () => {
  // An argument such as --dry-run must not be ignored on the way to a real release.
  if (process.argv.length > 2) {
    throw new Failure(
      '"release" takes no arguments. To look at the packages, run "pnpm tarballs".',
    );
  }
  const changesets = await readdir(join(ROOT, '.changeset'));
  if (changesets.some((name) => name.endsWith('.md') && name !== 'README.md')) {
    throw new Failure('Some changesets are in no version yet. Run "pnpm changeset version" first.');
  }
  if (!(await findManualUrl())) {
    throw new Failure(
      'The READMEs must link to the manual on GitHub, but the remote "origin" is not there. Add it, and push this commit.',
    );
  }
  await withScratch(async (scratch) => {
    for (const tarball of await pack(scratch)) {
      const outcome = (await publishIfNew(tarball)) ? 'is published' : 'was published before';
      console.log(`${tarball.name}@${tarball.version} ${outcome}.`);
    }
  });
});
