import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Tarball } from './pack.js';
import { run } from './run.js';
import { type Library, ROOT, WORKSPACE } from './workspace.js';

/** A user's project outside the checkout, made of the files in `app/` and some libraries. */
export class App {
  private constructor(
    readonly folder: string,
    readonly libraries: readonly Library[],
  ) {}

  /** Writes the project, with an `index.mjs` and an `index.cjs` that load every entry point. */
  static async create(folder: string, libraries: readonly Library[]): Promise<App> {
    const app = new App(folder, libraries);
    await cp(join(ROOT, 'packages/internal/packaging/app'), folder, { recursive: true });
    await app.write('package.json', '{ "name": "app", "private": true }');
    // Literal specifiers, so that a bundler can follow them.
    const { specifiers } = app;
    const imports = specifiers.map((name, index) => `import * as m${index} from '${name}';`);
    const imported = specifiers.map((name, index) => `'${name}': m${index}`);
    const required = specifiers.map((name) => `'${name}': require('${name}')`);
    await app.write('index.mjs', `${imports.join('\n')}\nexport default { ${imported.join()} };`);
    await app.write('index.cjs', `module.exports = { ${required.join()} };`);
    return app;
  }

  /** Installs tarballs as an npm user would. No dependency may need a script or a newer Node. */
  static async install(folder: string, tarballs: readonly Tarball[]): Promise<App> {
    const app = await App.create(
      folder,
      tarballs.filter(({ entries }) => entries.length > 0),
    );
    const flags = ['--engine-strict', '--ignore-scripts', '--no-audit', '--no-fund'];
    const nodeTypes = `@types/node@${WORKSPACE.devDependencies?.['@types/node']}`;
    await run(['npm', 'install', ...flags, nodeTypes, ...tarballs.map(({ file }) => file)], {
      cwd: folder,
    });
    return app;
  }

  get specifiers(): string[] {
    return this.libraries.flatMap(({ entries }) => entries.map(({ specifier }) => specifier));
  }

  write(name: string, content: string): Promise<void> {
    return writeFile(join(this.folder, name), `${content}\n`);
  }
}
