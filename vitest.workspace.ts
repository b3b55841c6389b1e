import { existsSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';

const LONG = '**/*.long.test.ts';

/** The folder of each package, from the repository's root. */
export const folders = ['packages', 'packages/internal']
  .flatMap((parent) =>
    readdirSync(new URL(parent, import.meta.url)).map((name) => `${parent}/${name}`),
  )
  .filter((folder) => existsSync(new URL(`${folder}/package.json`, import.meta.url)));

/** One project for each package that has tests: `vitest run --project core`. */
export function projectsFor(suite: string) {
  return folders
    .filter((folder) => existsSync(new URL(`${folder}/test`, import.meta.url)))
    .map((folder) => ({
      extends: true as const,
      test: {
        name: basename(folder),
        include: [`${folder}/test/${suite === 'long' ? LONG : '**/*.test.ts'}`],
        exclude: suite === 'long' || suite === 'all' ? [] : [LONG],
      },
    }));
}
