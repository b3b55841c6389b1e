import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  CompilerState,
  Extractor,
  ExtractorConfig,
  ExtractorLogLevel,
} from '@microsoft/api-extractor';
import { type Library, ROOT } from './workspace.js';

export const REPORTS = join(ROOT, 'packages/internal/packaging/api');

export interface ApiReport {
  /** The report's file name, such as `core-testing.api.md`. */
  name: string;
  text: string;
  /** Public names with no doc comment, and declarations that could not be read. */
  problems: string[];
}

/** Describes each entry point of some built libraries, and writes the reports into `folder`. */
export async function extractApi(
  libraries: readonly Library[],
  folder: string,
): Promise<ApiReport[]> {
  const entries = libraries.flatMap((library) =>
    library.entries.map(({ specifier, types }) => {
      const name = `${specifier.split('/').slice(1).join('-')}.api.md`;
      return { name, specifier, types, config: configOf(library, types, name, folder) };
    }),
  );
  if (!entries[0]) return [];
  // One compiler for all, since reading the SDKs' types is most of the work.
  const compilerState = CompilerState.create(entries[0].config, {
    additionalEntryPoints: entries.map(({ types }) => types),
  });

  const reports: ApiReport[] = [];
  for (const { name, specifier, config } of entries) {
    const problems: string[] = [];
    Extractor.invoke(config, {
      compilerState,
      localBuild: true,
      messageCallback(message) {
        message.handled = true;
        if (message.logLevel === ExtractorLogLevel.Error)
          problems.push(`${specifier}: ${message.text}`);
      },
    });
    reports.push({ name, problems, text: await readFile(join(folder, name), 'utf8') });
  }
  return reports;
}

function configOf(library: Library, types: string, name: string, folder: string): ExtractorConfig {
  const error = { logLevel: ExtractorLogLevel.Error };
  const none = { logLevel: ExtractorLogLevel.None };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(library.folder, 'package.json'),
    configObject: {
      projectFolder: library.folder,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { extends: join(ROOT, 'tsconfig.base.json'), files: [types] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        // A type that a public name mentions is as much a promise as the name.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: error },
        extractorMessageReporting: { default: none, 'ae-undocumented': error },
        tsdocMessageReporting: { default: none },
      },
    },
  });
}
