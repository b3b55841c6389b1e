import { join } from 'node:path';
import type { App } from '../app.js';
import { findNodes } from '../nodes.js';
import { trial } from '../trial.js';

/** The installed tarballs sync as ESM and as CJS on every supported Node. */
export async function checkRuntimes({ folder, libraries }: App): Promise<void> {
  for (const [version, node] of await findNodes()) {
    for (const script of ['esm.mjs', 'cjs.cjs']) {
      console.log(`  Node ${version}, ${script}`);
      await trial(node, join(folder, script), libraries);
    }
  }
}
