import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitHubPageOf, withAbsoluteLinks } from '../src/manual/publishing.js';
import { ROOT } from '../src/workspace.js';

test('relative links become absolute, and nothing else changes', () => {
  const kept = '[a](#b) [c](https://example.com) `d[0](e)`\n```ts\nf[0](g);\n```\n';
  const page = `${kept}[\`h\`](../../docs/api.md#i)`;
  expect(withAbsoluteLinks(page, join(ROOT, 'packages/s3'), 'https://example.com/blob/1/')).toBe(
    `${kept}[\`h\`](https://example.com/blob/1/docs/api.md#i)`,
  );
});

test.each([
  ['git@github.com:owner/name.js.git', 'https://github.com/owner/name.js'],
  ['https://me:token@github.com/owner/name/', 'https://github.com/owner/name'],
  ['https://notgithub.com/owner/name', undefined],
  ['', undefined],
])('the remote %j has the page %s', (remote, page) => {
  expect(gitHubPageOf(remote)).toBe(page);
});
