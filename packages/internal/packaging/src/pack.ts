import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findManualUrl, withAbsoluteLinks } from './manual/publishing.js';
import { run } from './run.js';
import { build, type Library, PNPM, PUBLISHED, ROOT, withScratch } from './workspace.js';

export interface Tarball extends Library {
  file: string;
}

/** Builds and packs every published package. pnpm adds the workspace's LICENSE, which npm would not. */
export async function pack(destination: string): Promise<Tarball[]> {
  await build();
  const manualUrl = (await findManualUrl()) ?? pathToFileURL(ROOT).href;
  const tarballs: Tarball[] = [];
  for (const library of PUBLISHED) {
    const { name, version, folder } = library;
    const file = join(destination, `${name.slice(1).replace('/', '-')}-${version}.tgz`);
    await withScratch(async (cwd) => {
      // Each `prepack` would build core once more.
      const flags = ['--config.ignore-scripts=true', '--out', join(cwd, 'plain.tgz')];
      await run([...PNPM, 'pack', ...flags], { cwd: folder });
      const { stdout } = await run(['tar', '-tzf', 'plain.tgz'], { cwd });
      await run(['tar', '-xzf', 'plain.tgz'], { cwd });
      const readme = join(cwd, 'package/README.md');
      await writeFile(readme, withAbsoluteLinks(await readFile(readme, 'utf8'), folder, manualUrl));
      // The same entries, so no folders; and none of the `._` files that tar adds on macOS.
      const entries = stdout.trim().split(/\r?\n/);
      await run(['tar', '-czf', 'linked.tgz', ...entries], { cwd, env: { COPYFILE_DISABLE: '1' } });
      await copyFile(join(cwd, 'linked.tgz'), file);
    });
    tarballs.push({ ...library, file });
  }
  return tarballs;
}
