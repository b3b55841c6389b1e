/** What people write in an ignore file that git reads otherwise, with the way to mend it. */
const SLIPS: ReadonlyArray<readonly [RegExp, string]> = [
  [/[\ufeff\u200b\0]/, 'holds a byte-order mark or another invisible character. Type it again'],
  [/^\s/, 'starts with a space, which counts as part of the name. Remove it'],
  [/[^\S ] *$/, 'ends in a tab or a special space, which counts as part of the name. Remove it'],
  [/^([A-Za-z]:[\\/]|~\/)/, 'is an absolute path. Write it from the synced folder on'],
  [
    /(?<!\\)(\\\\)*\\([^\\\s#![\]*?{}()$]|$)|[\p{L}\p{N}]\\[\\*]/u,
    'has a backslash, which is no separator here. Write "/"',
  ],
  [
    /(^|\/)\.\.?(\/|$)/,
    'has a "." or ".." segment. Write it from the synced folder on, like "/private"',
  ],
  [/\/\//, 'has a doubled slash. Remove one, or start a comment with "#"'],
  [
    /(?<!\\)\{[^{}]*,[^{}]*\}/,
    'has braces, which are not expanded. Write one line for each choice',
  ],
  [/(?<!\\)\[[^\]]*$/, 'has a "[" that is never closed. Write "\\[" for the character itself'],
  [/\s#(\s|$)/, 'has a comment, which counts as part of the name. Give it a line of its own'],
  [/^(["']).*\1,? *$/, 'has quotes, which count as part of the name. Remove them'],
  [/\*.*[,; ]\*\./, 'holds several patterns. Write one on each line'],
];

/** Says why a gitignore line does not match what its writer meant, if that can be told. */
export function slipIn(line: string): string | undefined {
  // An indented comment or a blank line is a pattern too, but nobody relies on it.
  if (/^\s*(#|$)/.test(line)) return undefined;
  const pattern = line.replace(/^!/, '');
  return SLIPS.find(([slip]) => slip.test(pattern))?.[1];
}
