import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brokenLinks } from '../src/manual/links.js';
import { readPage } from '../src/manual/page.js';
import { sampleErrors } from '../src/manual/samples.js';
import { folderWith } from './support.js';

test('each sample is checked by itself, and a fault is named by its line', async () => {
  const lines = [
    '```ts',
    "import { PathValidator } from '@cloud-sync/core';",
    "import type { Database } from 'node-sqlite3-wasm';",
    'const known: Database[] = [];',
    "await Promise.resolve(PathValidator.validateSubPath('a'));",
    '```',
    '```sh',
    'this is no TypeScript',
    '```',
    '- In a list:',
    '',
    '  ```typescript',
    '  console.log(known);',
    '  ```',
    '',
    '```ts',
    "import type { RunOptions } from '@cloud-sync/core';",
    "const options: RunOptions = { deletes: 'always' };",
    '```',
  ];
  const root = await folderWith({ 'a.md': lines.join('\n') });

  expect(sampleErrors([readPage(join(root, 'a.md'))], root)).toEqual([
    "a.md:13: Cannot find name 'known'.",
    expect.stringMatching(/^a\.md:18: .*"always"/),
  ]);
});

test('links must lead to a file, and to a heading in it', async () => {
  const root = await folderWith({
    'docs/b c.md': '# The `sync()` call\n## Again\n## Again',
    'a.md': [
      '# Top',
      '[ok](#top) [ok](docs) [ok](docs/b%20c.md#the-sync-call) [ok](/docs/b%20c.md#again-1)',
      '[ok](https://example.com/x) `[code](none.md)` [bad](#bottom) [bad](../a.md)',
      '',
      '| Page |\n| - |\n| [bad](docs/gone.md) |',
    ].join('\n'),
  });

  expect(brokenLinks(readPage(join(root, 'a.md')), root)).toEqual([
    'a.md: the link "#bottom" leads to no heading.',
    'a.md: the link "../a.md" leaves the repository.',
    'a.md: the link "docs/gone.md" leads to no file.',
  ]);
});
