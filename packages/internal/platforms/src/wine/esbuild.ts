import { copyFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';

/** Stands in for esbuild in a bundle, with the scripts that were built beside it beforehand. */
export async function build(options: { entryPoints: [string]; outfile: string }): Promise<void> {
  const name = basename(options.entryPoints[0], '.ts') + extname(options.outfile);
  await copyFile(join(dirname(process.argv[1] ?? ''), name), options.outfile);
}
