import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { MAX_MERGE_BYTES } from '../src/limits.js';
import { mergeText } from '../src/merge/merge-text.js';

/** Merges both ways round, which must agree. */
function merge(...texts) {
  const [base, local, remote] = texts.map((text) => Buffer.from(text));
  const [one, other] = [mergeText(base, local, remote), mergeText(base, remote, local)].map(
    (merged) => merged && Buffer.from(merged).toString(),
  );
  expect(other).toBe(one);
  return one;
}

/** One line for each character; `_` is a blank line. */
const lines = (letters) => letters.replace(/./g, '$&\n').replaceAll('_', '');
const numbered = (count, word = 'line') =>
  Array.from({ length: count }, (_, index) => `${word} ${index}\n`).join('');

describe('mergeText', () => {
  it.each([
    ['edits of different lines', 'abc', 'Abc', 'abC', 'AbC'],
    ['a new first and a new last line', 'a', 'xa', 'ay', 'xay'],
    ['a delete and an edit', 'abcd', 'bcd', 'abcD', 'bcD'],
    ['the same edit on both sides, once', 'abcde', 'AbXde', 'abXdE', 'AbXdE'],
    ['edits of neighbouring paragraphs', 'a_b_c', 'A_b_c', 'a_B_c', 'A_B_c'],
    ['new paragraphs', 'a_b_c', 'a_x_b_c', 'a_b_c_y', 'a_x_b_c_y'],
    ['a moved line and an edit elsewhere', 'abcdef', 'bcadef', 'abcdeF', 'bcadeF'],
    ['an edit on one side alone', 'aaa', 'aaa', 'aa', 'aa'],
  ])('merges %s', (_, base, local, remote, merged) => {
    expect(merge(lines(base), lines(local), lines(remote))).toBe(lines(merged));
  });

  it.each([
    ['two edits of one line', 'abc', 'aXc', 'aYc'],
    ['edits of lines that touch', 'abcd', 'aBcd', 'abCd'],
    ['two insertions at one place', 'ab', 'abx', 'aby'],
    ['an edit of a deleted line', 'abc', 'ac', 'aBc'],
    ['an edit of an emptied file', 'abc', '', 'aBc'],
    ['two texts with an empty base', '', 'a', 'b'],
    ['a delete of one of several equal lines, one of them edited', 'xaaaay', 'xaaay', 'xaaaAy'],
    ['a swap that could be either line moving', 'xaby', 'xbay', 'xabzy'],
    ['a line that may have moved among equal ones', 'aauaaaa', 'aauaaa', 'aaauaaa'],
  ])('declines %s', (_, base, local, remote) => {
    expect(merge(lines(base), lines(local), lines(remote))).toBeUndefined();
  });

  it('keeps a BOM, each line ending, and the lack of a last one', () => {
    expect(merge('\uFEFFa\r\nb\nc\r\né', '\uFEFFA\r\nb\nc\r\né', '\uFEFFa\r\nb\nc\r\n😀')).toBe(
      '\uFEFFA\r\nb\nc\r\n😀',
    );
  });

  it('declines an edit of a file whose endings the other side changed', () => {
    expect(merge('a\nb\nc\n', 'a\r\nb\r\nc\r\n', 'a\nb\nC\n')).toBeUndefined();
  });

  it.each([
    ['a NUL', Buffer.from([0])],
    ['Latin-1', Buffer.from('é', 'latin1')],
    ['a file past the limit', Buffer.alloc(MAX_MERGE_BYTES - 4, 'x')],
  ])('declines %s in any version', (_, extra) => {
    const odd = Buffer.concat([extra, Buffer.from('\nb\nc\n')]);
    expect(merge('a\nb\nc\n', odd, 'a\nb\nC\n')).toBeUndefined();
    expect(merge(odd, 'a\nb\nc\n', 'a\nb\nC\n')).toBeUndefined();
  });

  it('merges files of exactly the limit', () => {
    const middle = `\n${'x'.repeat(MAX_MERGE_BYTES - 4)}\n`;
    expect(merge(`a${middle}b`, `A${middle}b`, `a${middle}B`)).toBe(`A${middle}B`);
  });

  it('merges a long new passage into a long text', () => {
    const [base, passage] = [numbered(20_000), numbered(5000, 'new')];
    expect(merge(base, passage + base, `${base}end\n`)).toBe(`${passage}${base}end\n`);
  });

  it('gives up on texts that would take long to align', () => {
    const base = numbered(20_000);
    const reversed = base
      .split(/(?<=\n)/)
      .reverse()
      .join('');
    expect(merge(`${base}a\nb\n`, `${reversed}a\nb\n`, `${base}a\nB\n`)).toBeUndefined();
    const [pairs, shifted] = ['a\nb\n'.repeat(50_000), `${'a\nb\n'.repeat(100)}a\n`.repeat(500)];
    expect(merge(`${pairs}x\ny\n`, `${shifted}x\ny\n`, `${pairs}x\nY\n`)).toBeUndefined();
  });
});

describe('mergeText beside git merge-file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'merge-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function gitMerge(texts) {
    for (const name of ['base', 'local', 'remote']) writeFileSync(join(folder, name), texts[name]);
    const git = spawnSync('git', ['merge-file', '-p', 'local', 'base', 'remote'], { cwd: folder });
    if (git.error) throw git.error;
    return git.status === 0 ? git.stdout.toString() : undefined;
  }

  function versionsOf(line) {
    const edit = fc.record({
      at: fc.noBias(fc.nat(999)),
      remove: fc.nat(2),
      insert: fc.array(line, { maxLength: 3 }),
    });
    const edits = (minLength, maxLength) => fc.array(edit, { minLength, maxLength });
    const apply = (text, list) =>
      list.reduce(
        (result, { at, remove, insert }) =>
          result.toSpliced(Math.floor((at / 1000) * (result.length + 1)), remove, ...insert),
        text,
      );
    return fc
      .record({
        base: fc.array(line, { minLength: 4, maxLength: 40, size: 'max' }),
        shared: edits(0, 1),
        local: edits(1, 3),
        remote: edits(1, 3),
        ending: fc.constantFrom('\n', '\r\n'),
        ended: fc.boolean(),
      })
      .map(({ base, shared, local, remote, ending, ended }) => {
        const textOf = (text) => text.join(ending) + (ended ? ending : '');
        return {
          base: textOf(base),
          local: textOf(apply(apply(base, shared), local)),
          remote: textOf(apply(apply(base, shared), remote)),
        };
      });
  }

  const word = (count) => fc.noBias(fc.nat(count - 1)).map((number) => `word ${number}`);
  const numRuns = 150;

  it.each([
    ['distinct lines', word(1e6), 0.95],
    ['prose with blank lines', fc.oneof(word(1e6), word(1e6), fc.constant('')), 0.75],
    ['a dozen lines, repeated', word(12), 0.5],
    ['three lines, repeated', word(3), 0.2],
  ])('never gives another text for %s', (name, line, share) => {
    let [ours, gits] = [0, 0];
    fc.assert(
      fc.property(versionsOf(line), (texts) => {
        const [merged, expected] = [merge(texts.base, texts.local, texts.remote), gitMerge(texts)];
        if (expected !== undefined) gits++;
        if (merged === undefined) return;
        ours++;
        expect(merged).toBe(expected);
      }),
      { seed: 17, numRuns },
    );
    // Declining everything would pass the comparison.
    expect(ours / gits, name).toBeGreaterThan(share);
  });
});
