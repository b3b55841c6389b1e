import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { type Page, readPage } from './page.js';

/** Finds the relative links that lead to no file, or to no heading in it. */
export function brokenLinks(page: Page, root: string): string[] {
  return page.links.flatMap((link) => {
    const problem = /^([a-z][a-z\d+.-]*:|\/\/)/i.test(link) ? undefined : follow(link, page, root);
    return problem ? `${relative(root, page.file)}: the link "${link}" ${problem}.` : [];
  });
}

function follow(link: string, page: Page, root: string): string | undefined {
  const [path = '', anchor] = link.split('#').map(decodeURIComponent);
  const from = path.startsWith('/') ? root : dirname(page.file);
  const target = path === '' ? page.file : join(from, path);
  if (relative(root, target).startsWith('..')) return 'leaves the repository';
  if (!existsSync(target)) return 'leads to no file';
  if (anchor && target.endsWith('.md') && !readPage(target).anchors.has(anchor)) {
    return 'leads to no heading';
  }
  return undefined;
}
