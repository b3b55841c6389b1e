import { readFileSync } from 'node:fs';
import { marked, type MarkedToken } from 'marked';

/** What the checks need of a Markdown file. */
export interface Page {
  file: string;
  /** The TypeScript blocks, each with the line on which its code starts. */
  samples: Array<{ code: string; line: number }>;
  links: string[];
  /** What may follow a `#` in a link to this page. */
  anchors: Set<string>;
}

export function readPage(file: string): Page {
  const source = readFileSync(file, 'utf8');
  const page: Page = { file, samples: [], links: [], anchors: new Set() };
  // The lexer gives no positions, so blocks are matched with their opening fences in order.
  const fences = source
    .split('\n')
    .flatMap((line, index) => (/^[\s>]*(`{3,}|~{3,}) *(ts|typescript)\b/.test(line) ? index : []));
  void marked.walkTokens(marked.lexer(source), (found) => {
    const token = found as MarkedToken;
    if (token.type === 'code' && /^(ts|typescript)\b/.test(token.lang ?? '')) {
      page.samples.push({ code: token.text, line: (fences[page.samples.length] ?? 0) + 2 });
    }
    if (token.type === 'link' || token.type === 'image') page.links.push(token.href);
    if (token.type === 'heading') page.anchors.add(anchorOf(token.text, page.anchors));
  });
  return page;
}

/** Follows GitHub, which numbers a repeated heading. */
function anchorOf(heading: string, taken: ReadonlySet<string>): string {
  const base = heading
    .replace(/\]\([^)]*\)/g, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');
  let anchor = base;
  for (let count = 1; taken.has(anchor); count++) anchor = `${base}-${count}`;
  return anchor;
}
