import { readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import ts from 'typescript';
import type { App } from '../app.js';
import { describeDiagnostic } from '../diagnostics.js';
import { failOn } from '../run.js';

/** A strict `.mts` and `.cts` consumer compile, and so do the declarations that we ship. */
export async function checkTypes(app: App): Promise<void> {
  const source = await readFile(join(app.folder, 'typed.ts'), 'utf8');
  const everyEntry = app.specifiers.map((name, index) => `export * as m${index} from '${name}';`);
  const consumers = ['consumer.mts', 'consumer.cts'];
  for (const name of consumers) await app.write(name, source + everyEntry.join('\n'));

  const program = ts.createProgram(
    consumers.map((name) => join(app.folder, name)),
    {
      strict: true,
      noEmit: true,
      // The strictest mode: CJS may not import ESM in it.
      module: ts.ModuleKind.Node16,
      target: ts.ScriptTarget.ES2022,
      lib: ['lib.es2022.d.ts'],
      types: ['node'],
      typeRoots: [join(app.folder, 'node_modules/@types')],
    },
  );
  // `skipLibCheck` would skip our declarations along with those of the SDKs.
  const ours = program
    .getSourceFiles()
    .filter(({ fileName }) => /\/(consumer\.[mc]ts|@cloud-sync\/[^/]+\/dist\/.+)$/.test(fileName));
  failOn(
    ours.flatMap((file) =>
      ts
        .getPreEmitDiagnostics(program, file)
        .map((found) => describeDiagnostic(found, relative(app.folder, file.fileName))),
    ),
  );
  console.log(`  ${ours.length} files`);
}
