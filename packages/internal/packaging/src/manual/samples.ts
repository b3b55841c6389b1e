import { join, relative } from 'node:path';
import ts from 'typescript';
import { describeDiagnostic } from '../diagnostics.js';
import { PACKAGE_FOLDERS, ROOT } from '../workspace.js';
import type { Page } from './page.js';

/**
 * Type-checks each sample as a module of its own, against the libraries' source. A sample may
 * import whatever some package of the workspace has installed.
 */
export function sampleErrors(pages: readonly Page[], root: string): string[] {
  const samples = new Map(
    pages
      .flatMap(({ file, samples }) => samples.map((sample) => ({ ...sample, file })))
      .map((sample, index) => [join(ROOT, `sample-${index}.ts`).replaceAll('\\', '/'), sample]),
  );
  const options = compilerOptions();
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => samples.get(file)?.code ?? ts.sys.readFile(file);

  const cache = ts.createModuleResolutionCache(ROOT, (file) => file, options);
  const borrowers = PACKAGE_FOLDERS.map((folder) => join(folder, 'sample.ts'));
  host.resolveModuleNameLiterals = (literals, file) =>
    literals.map(({ text }) => {
      const importers = samples.has(file) && !text.startsWith('.') ? [file, ...borrowers] : [file];
      const found = importers.map((from) => ts.resolveModuleName(text, from, options, host, cache));
      return found.find(({ resolvedModule }) => resolvedModule) ?? { resolvedModule: undefined };
    });

  const program = ts.createProgram([...samples.keys()], options, host);
  return [...samples].flatMap(([name, { file, line }]) =>
    ts
      .getPreEmitDiagnostics(program, program.getSourceFile(name))
      .map((found) => describeDiagnostic(found, relative(root, file), line)),
  );
}

function compilerOptions(): ts.CompilerOptions {
  const file = join(ROOT, 'tsconfig.json');
  const config: unknown = ts.readConfigFile(file, (name) => ts.sys.readFile(name)).config;
  return {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT, undefined, file).options,
    // Otherwise samples with no import would share one scope.
    moduleDetection: ts.ModuleDetectionKind.Force,
    // A sample often ends by making something for the reader to use.
    noUnusedLocals: false,
    noUnusedParameters: false,
  };
}
