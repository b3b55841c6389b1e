import {
  foldCase,
  isInsideGit,
  isLitter,
  toSyncError,
  unsafePathReason,
} from '@cloud-sync/core/kit';
import fc from 'fast-check';
import ignore from 'ignore';
import { describe, expect, it } from 'vitest';
import { DEFAULT_PATTERNS, ignoreRules, ignoreWarnings } from '../src/names/ignore-rules.js';
import { PatternIndex } from '../src/names/pattern-index.js';

const joined = (parts, maxLength, glue = '') =>
  fc.array(parts, { minLength: 1, maxLength }).map((list) => list.join(glue));

describe('ignore rules', () => {
  it('answer as the plain matcher does', () => {
    const plain = ['a', 'a', 'b', 'ab', '.', ' ', 'é'];
    const syntax = ['/', '/', '*', '**', '?', '[ab]', '[!a]', '[', ']', '\\', '!', '#', '\ufeff'];
    const line = fc
      .tuple(fc.constantFrom('', '', '!'), joined(fc.constantFrom(...plain, ...syntax), 5))
      .map((parts) => parts.join(''));
    const name = joined(fc.constantFrom(...plain, 'a', 'b', '*', '[', ']', '!', '#'), 2);
    const path = fc.tuple(joined(name, 3, '/'), fc.constantFrom('', '/')).map((p) => p.join(''));
    const lines = fc.oneof(
      fc.array(line, { maxLength: 6 }),
      fc.array(line, { size: 'large', maxLength: 300 }),
    );
    let ignored = 0;
    fc.assert(
      fc.property(lines, fc.array(path, { minLength: 30, maxLength: 30 }), (lines, paths) => {
        const reference = ignore({ ignorecase: false, allowRelativePaths: true });
        reference.add([...DEFAULT_PATTERNS, ...lines]);
        const answers = paths.map(ignoreRules(lines.join('\n'), []));
        ignored += answers.filter(Boolean).length;
        expect(answers).toEqual(paths.map((each) => reference.ignores(each)));
      }),
      { seed: 14, numRuns: 400 },
    );
    expect(ignored).toBeGreaterThan(1000);
  });

  it('look at no more of 2,000 lines than of 20', () => {
    const shapes = (n) => [
      `*.ext${n}`,
      `build${n}/`,
      `/notes/${n}/*.md`,
      `**/cache-${n}/**`,
      `[Ll]og${n}-*.md`,
    ];
    const index = new PatternIndex(Array.from({ length: 400 }, (_, n) => shapes(n)).flat());
    expect(index.candidatesFor('notes/2026/build/file-17.md')).toEqual([]);
    expect(index.candidatesFor('notes/17/x.ext1')).toEqual([5, 87]);
  });

  it.each([
    '$RECYCLE.BIN/S-1-5-21/$R1.txt',
    'System Volume Information/',
    '.Trashes/501/a',
    '.fseventsd/0001',
    'a/._b.txt',
    'a/.x.pdf.icloud',
  ])('leave out %s by default', (path) => {
    expect(ignoreRules('', [])(path)).toBe(true);
  });

  it.each([
    ['private\\diary.md', 'backslash'],
    ['private\\', 'backslash'],
    ['private\\*.md', 'backslash'],
    ['./private', '"."'],
    ['!./private', '"."'],
    [' private', 'starts with a space'],
    ['private\t', 'tab'],
    ['*.{log,tmp}', 'braces'],
    ['\ufeffprivate', 'byte-order mark'],
    ['C:\\Notes\\private', 'absolute'],
    ['private # mine', 'comment'],
    ['"my diary"', 'quotes'],
    ['*.log, *.tmp', 'several'],
    ['draft[1', 'never closed'],
  ])('warn of the line %j', (line, cause) => {
    expect(ignoreWarnings(`# mine\r\n${line}\r\n`, [])).toEqual([
      { path: '.syncignore', reason: expect.stringContaining(`line 2, "${line}"`) },
    ]);
    expect(ignoreWarnings('', [line])[0].reason).toContain(cause);
  });

  it('warn of no line that does what it says', () => {
    const lines = [
      '\\#a',
      '\\!a',
      'a\\ ',
      'my\\ file',
      '  # note',
      ' ',
      '.env',
      '/.*',
      'a\\[1\\]',
      '{id}',
      'Issue #1',
    ];
    expect(ignoreWarnings(lines.join('\n'), DEFAULT_PATTERNS)).toEqual([]);
  });
});

it("litter is ignored by default, and is never what could be the user's", () => {
  for (const name of ['.DS_Store', 'Thumbs.db', 'desktop.ini', '~$plan.docx', '.~lock.a.odt#']) {
    expect([isLitter(name), ignoreRules('', [])(name)]).toEqual([true, true]);
  }
  expect(
    ['~$avings.txt', '._font', '.a.pdf.icloud', '.Trashes'].filter((n) => isLitter(n)),
  ).toEqual([]);
  expect([isLitter('._a', 4096), isLitter('._a', 90_000)]).toEqual([true, false]);
});

it('the state of a synced folder is reserved at any depth', () => {
  for (const path of ['a/_sync_manifest.json', 'a/_SYNC_manifeﬆ.json./b', 'a/.cloud-sync/b']) {
    expect(unsafePathReason(path)).toContain('reserved');
  }
  expect(unsafePathReason('a/my_sync_manifest.json')).toBeUndefined();
});

it.skipIf(process.platform === 'darwin')('case is folded letter by letter', () => {
  const meet = ([a, b]) => foldCase(a) === foldCase(b);
  expect(
    [
      ['ÄS', 'a\u0308s'],
      ['ΟΔΟΣ', 'οδος'],
      ['ẞ', 'ß'],
    ].every(meet),
  ).toBe(true);
  expect(
    [
      ['Maße', 'Masse'],
      ['ﬁn', 'fin'],
      ['sıra', 'sira'],
    ].filter(meet),
  ).toEqual([]);
});

it('knows what lies in a repository', () => {
  expect(['.git', 'a/.git/refs', 'a.git/b', '.github/a'].map(isInsideGit)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

it.each([
  [new Error('net::ERR_INTERNET_DISCONNECTED'), 'NETWORK', true],
  [{ code: 'ERR_NAME_NOT_RESOLVED' }, 'NETWORK', true],
  [{ code: 'net::ERR_FAILED' }, 'NETWORK', true],
  [new Error('no token', { cause: new Error('net::ERR_CONNECTION_TIMED_OUT') }), 'TIMEOUT', true],
  [new Error('net::ERR_CERT_AUTHORITY_INVALID'), 'NETWORK', false],
  [{ code: 'ERR_INVALID_URL' }, 'ADAPTER_ERROR', true],
])("Electron's network fault %o is %s", (error, code, retryable) => {
  expect(toSyncError(error, 'get a token')).toMatchObject({ code, retryable });
});
