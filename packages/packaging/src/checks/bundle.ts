import { join } from 'node:path';
import { build, formatMessages } from 'esbuild';
import type { App } from '../app.js';
import { findNodes } from '../nodes.js';
import { failOn } from '../run.js';
import { trial } from '../trial.js';

/** One CJS file, as Electron apps ship, syncs from a folder that has no `node_modules`. */
export async function checkBundle(app: App, folder: string): Promise<void> {
  const outfile = join(folder, 'main.cjs');
  const { warnings } = await build({
    entryPoints: [join(app.folder, 'bundled.mjs')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    // Renames classes and functions, which nothing may rely on.
    minify: true,
    logLevel: 'silent',
  });
  failOn(await formatMessages(warnings, { kind: 'warning' }));
  for (const [version, node] of await findNodes()) {
    console.log(`  Node ${version}`);
    await trial(node, outfile, app.libraries);
  }
}
