import { join } from 'node:path';
import { run } from './run.js';
import { build, type Library, PNPM, PUBLISHED } from './workspace.js';

export interface Tarball extends Library {
  file: string;
}

/** Builds and packs every published package. pnpm adds the workspace's LICENSE, which npm would not. */
export async function pack(destination: string): Promise<Tarball[]> {
  await build();
  const tarballs: Tarball[] = [];
  for (const library of PUBLISHED) {
    const { name, version, folder } = library;
    const file = join(destination, `${name.slice(1).replace('/', '-')}-${version}.tgz`);
    // Each `prepack` would build core once more.
    await run([...PNPM, 'pack', '--config.ignore-scripts=true', '--out', file], { cwd: folder });
    tarballs.push({ ...library, file });
  }
  return tarballs;
}
