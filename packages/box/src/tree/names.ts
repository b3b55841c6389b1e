import type { NamingRules } from '@cloud-sync/core';
import { foldCase, unsafePathReason } from '@cloud-sync/core/kit';
import { badName } from '../service/errors.js';

const MAX_NAME_LENGTH = 255;
// oxlint-disable-next-line no-control-regex -- Box forbids exactly these.
const FORBIDDEN = /[\\\u0000-\u001f\u007f]/;

/** Only what Box is known to refuse. Where its documents disagree, the server decides. */
export const NAMING: NamingRules = { caseInsensitive: true, problemWith };

function problemWith(path: string): string | undefined {
  if (FORBIDDEN.test(path)) return 'Box forbids backslashes and control characters in a name';
  for (const name of path.split('/')) {
    if (name.endsWith(' ')) return 'Box forbids a space at the end of a name';
    if (name.length > MAX_NAME_LENGTH && Array.from(name).length > MAX_NAME_LENGTH) {
      return `a name is past Box's limit of ${MAX_NAME_LENGTH} characters`;
    }
  }
  return undefined;
}

/** Throws `INVALID_NAME` for a path that could leave the root or reach the library's own state. */
export function assertSafe(path: string): void {
  const problem = typeof path === 'string' ? unsafePathReason(path) : 'the path is not a string';
  if (problem) throw badName(path, problem);
}

/** Throws `INVALID_NAME` for a path that can't be written. */
export function assertStorable(path: string): void {
  assertSafe(path);
  const problem = problemWith(path);
  if (problem) throw badName(path, problem);
}

/** Box may normalise Unicode, so the forms of one text count as one spelling. */
export function sameSpelling(a: string, b: string): boolean {
  return a === b || a.normalize('NFC') === b.normalize('NFC');
}

/** The item that answers to `name`: the one so spelled, or else a twin in another case. */
export function closestTo<T extends { name: string }>(
  name: string,
  items: readonly T[],
): T | undefined {
  const folded = foldCase(name);
  const twins = items.filter((item) => foldCase(item.name) === folded);
  return (
    twins.find((item) => item.name === name) ??
    twins.find((item) => sameSpelling(item.name, name)) ??
    twins[0]
  );
}
