import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extractApi } from '../src/api-report.js';
import { folderWith } from './support.js';

test('a report holds what a public name mentions, and names what has no doc comment', async () => {
  const name = '@cloud-sync/sample';
  const folder = await folderWith({
    'package.json': JSON.stringify({ name, version: '0.1.0' }),
    'node_modules/@types/node/index.d.ts': '',
    'index.d.ts': `
      /** Told. */
      interface Hidden {
        /** Told. */
        depth: number;
      }
      /** Told. */
      interface Options {
        bareField: Hidden;
      }
      declare function bareFunction(): void;
      export { type Options, bareFunction };`,
  });
  const entries = [{ specifier: name, types: join(folder, 'index.d.ts') }];

  const [report] = await extractApi([{ name, version: '0.1.0', folder, entries }], folder);

  expect(report?.name).toBe('sample.api.md');
  expect(report?.text).toContain('depth: number');
  expect(report?.problems.sort()).toEqual([
    expect.stringContaining('"bareField"'),
    expect.stringContaining('"bareFunction"'),
  ]);
});
