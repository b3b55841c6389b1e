import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { bundleScript, remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { expect, it } from 'vitest';
import { twoDevices } from './support.js';

const here = (path) => new URL(path, import.meta.url);

it.each([
  ['esm', 'built in'],
  ['cjs', 'required'],
])(
  'in an app bundled as %s, with original-fs %s, an .asar is a file',
  async (format, ORIGINAL_FS) => {
    const { b, root, remote, send } = await twoDevices();
    await send({ 'down.asar': 'down' });
    await b.write('x/up.asar', 'up');
    const script = await bundleScript(here('scripts/sync-twice.ts'), format);
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--require', fileURLToPath(here('scripts/electron.cjs')), script, b.root, root],
      { env: { ...process.env, ORIGINAL_FS, EMPTY_FOLDER: await tempFolder() } },
    );
    expect(JSON.parse(stdout)).toMatchObject([
      { success: true, filesUploaded: 1, filesDownloaded: 1 },
      { success: true, changes: [] },
    ]);
    const files = { 'down.asar': 'down', 'x/up.asar': 'up' };
    expect([await b.tree(), await remoteTree(remote.connect())]).toEqual([files, files]);
  },
);

it("only one module of core and the folder adapter calls Node's own fs", () => {
  const importsCalls =
    /^import (?!type |\{ constants[ ,]*(type \w+[ ,]*)*\})[^;]*'(node:)?fs(\/promises)?';/m;
  const importers = ['core', 'folder'].flatMap((name) => {
    const source = here(`../../../${name}/src/`);
    return readdirSync(source, { recursive: true })
      .map((path) => path.replaceAll('\\', '/'))
      .filter(
        (path) =>
          path.endsWith('.ts') && importsCalls.test(readFileSync(new URL(path, source), 'utf8')),
      );
  });
  expect(importers).toEqual(['disk/file-system.ts']);
});
