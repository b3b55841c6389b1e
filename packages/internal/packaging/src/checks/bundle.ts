import { join } from 'node:path';
import { build, formatMessages } from 'esbuild';
import { App } from '../app.js';
import { findNodes } from '../nodes.js';
import { failOn } from '../run.js';
import { trial } from '../trial.js';

interface Allowances {
  alias?: Record<string, string>;
  nodeFlags?: string[];
}

/**
 * Box's SDK uses two deprecated parts of Node, which warns once the code is out of `node_modules`.
 * An alias removes `punycode`; nothing removes `url.parse`. docs/electron.md tells users of both.
 */
const FOR_BOX: Allowances = {
  alias: { 'whatwg-url': 'node:url' },
  nodeFlags: ['--disable-warning=DEP0169'],
};

/** One CJS file, as Electron apps ship, syncs from a folder that has no `node_modules`. */
export async function checkBundle(app: App, folder: string): Promise<void> {
  const others = app.libraries.filter(({ name }) => name !== '@cloud-sync/box');
  const withoutBox = await App.create(join(app.folder, 'without-box'), others);
  await tryBundle(withoutBox, folder, 'without-box.cjs', {});
  await tryBundle(app, folder, 'everything.cjs', FOR_BOX);
}

async function tryBundle(
  app: App,
  folder: string,
  name: string,
  { alias, nodeFlags }: Allowances,
): Promise<void> {
  const outfile = join(folder, name);
  const { warnings } = await build({
    entryPoints: [join(app.folder, 'bundled.mjs')],
    outfile,
    alias,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    // Renames classes and functions, which nothing may rely on.
    minify: true,
    logLevel: 'silent',
  });
  failOn(await formatMessages(warnings, { kind: 'warning' }));
  for (const [version, node] of await findNodes()) {
    console.log(`  Node ${version}, ${name}`);
    await trial(node, outfile, app.libraries, nodeFlags);
  }
}
