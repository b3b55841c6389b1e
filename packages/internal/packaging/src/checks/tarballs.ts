import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { marked } from 'marked';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import type { Tarball } from '../pack.js';
import { attempt, failOn, run } from '../run.js';
import { ROOT } from '../workspace.js';

const ATTW = join(ROOT, 'packages/internal/packaging/node_modules/.bin/attw');
const REQUIRED = ['LICENSE', 'README.md', 'package.json'];

/** Each tarball holds the right files, and passes publint and are-the-types-wrong. */
export async function checkTarballs(tarballs: readonly Tarball[]): Promise<void> {
  const problems: string[] = [];
  for (const { name, file, entries } of tarballs) {
    console.log(`  ${basename(file)}`);
    const found = [...(await contents(file)), ...(await links(file)), ...(await lint(file))];
    if (entries.length > 0) found.push(...(await resolution(file)));
    problems.push(...found.map((problem) => `${name}: ${problem}`));
  }
  failOn(problems);
}

async function contents(file: string): Promise<string[]> {
  // GNU tar takes the drive letter of a Windows path for a host.
  const { stdout } = await run(['tar', '-tzf', basename(file)], { cwd: dirname(file) });
  const paths = stdout
    .trim()
    .split(/\r?\n/)
    .map((path) => path.replace(/^package\//, ''));
  return [
    ...REQUIRED.filter((path) => !paths.includes(path)).map((path) => `${path} is missing.`),
    ...paths
      .filter((path) => !REQUIRED.includes(path) && !/^(dist\/|CHANGELOG\.md$)/.test(path))
      .map((path) => `${path} does not belong in the tarball. Check "files" in package.json.`),
  ];
}

/** On npm, a README has no repository around it. */
async function links(file: string): Promise<string[]> {
  const { stdout } = await run(['tar', '-xzOf', basename(file), 'package/README.md'], {
    cwd: dirname(file),
  });
  const found: string[] = [];
  void marked.walkTokens(marked.lexer(stdout), (token) => {
    if (token.type === 'link' || token.type === 'image') found.push(String(token.href));
  });
  const hasManual = found.some((link) => /\/docs\/|#the-manual$/.test(link));
  return [
    ...(hasManual ? [] : ['README.md has no link to the manual.']),
    ...found
      .filter((link) => !link.startsWith('#') && !URL.canParse(link))
      .map((link) => `the link "${link}" in README.md would lead nowhere on npm.`),
  ];
}

async function lint(file: string): Promise<string[]> {
  const tarball = new Uint8Array(await readFile(file)).buffer;
  const { messages, pkg } = await publint({ pack: { tarball }, level: 'warning', strict: true });
  return messages.map((message) => formatMessage(message, pkg) ?? message.code);
}

async function resolution(file: string): Promise<string[]> {
  const { code, stdout, stderr } = await attempt([ATTW, file, '--no-definitely-typed'], {
    cwd: dirname(file),
  });
  return code === 0 ? [] : [stdout + stderr];
}
