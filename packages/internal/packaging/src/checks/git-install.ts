import { join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { App } from '../app.js';
import { run } from '../run.js';
import { trial } from '../trial.js';
import { CORE, LIBRARIES, PNPM, ROOT } from '../workspace.js';

/** pnpm installs core and S3 from the last commit by a git URL, as docs/contributing.md says. */
export async function checkGitInstall(folder: string): Promise<void> {
  const commit = (await run(['git', 'rev-parse', 'HEAD'], { cwd: ROOT })).stdout.trim();
  const repository = `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`;
  const libraries = LIBRARIES.filter(({ name }) => name === CORE || name === '@cloud-sync/s3');
  const wanted = libraries.map(({ name, folder }) => ({
    name,
    url: `${repository}#${commit}&path:${relative(ROOT, folder).replaceAll(sep, '/')}`,
  }));

  const app = await App.create(folder, libraries);
  const allowed = wanted.map(({ name, url }) => `  "${name}@${url}": true`);
  await app.write('pnpm-workspace.yaml', ['allowBuilds:', ...allowed].join('\n'));
  await run([...PNPM, 'add', ...wanted.map(({ url }) => url)], { cwd: folder });
  await trial(process.execPath, join(folder, 'esm.mjs'), libraries);
  console.log(`  commit ${commit.slice(0, 7)}`);
}
