import { existsSync, readdirSync } from 'node:fs';

const packages = new URL('./packages/', import.meta.url);

/** One project for each package that has tests: `vitest run --project core`. */
export default readdirSync(packages)
  .filter((name) => existsSync(new URL(`${name}/test`, packages)))
  .map((name) => ({
    extends: true as const,
    test: { name, include: [`packages/${name}/test/**/*.test.ts`] },
  }));
