import ignore from 'ignore';
import { SyncError } from '../errors/sync-error.js';
import { keyOf } from './paths.js';

export const IGNORE_FILE = '.syncignore';

const DEFAULT_PATTERNS = ['.DS_Store', '[Tt]humbs.db', '[Dd]esktop.ini', '~$*', '.~lock.*#'];
/** Every path that a default pattern matches has one of these in it. */
const DEFAULT_HINT = /\.DS_Store|humbs\.db|esktop\.ini|~/;

/** Says whether a path is ignored. A folder is asked about with a trailing slash. */
export type IgnoreRules = (key: string) => boolean;

/** The defaults, then `.syncignore`, then the option: a later pattern overrides an earlier one. */
export function ignoreRules(fileText: string, patterns: readonly string[]): IgnoreRules {
  // Guessing the code page wrongly would upload the very files that the line is there to hold back.
  const undecoded = /^(?!#).*\uFFFD.*$/m.exec(fileText)?.[0];
  if (undecoded) {
    throw new SyncError(
      'INVALID_OPTION',
      `The line "${undecoded}" of ${IGNORE_FILE} is neither UTF-8 nor UTF-16. Save the file as UTF-8.`,
    );
  }
  const added = [fileText, ...patterns]
    .flatMap((text) => keyOf(text).split(/\r\n|\r|\n/))
    .filter(Boolean);
  // Case counts on every platform, so that all devices ignore the same files.
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add([
    ...DEFAULT_PATTERNS,
    ...added,
  ]);
  if (added.length > 0) return (key) => rules.ignores(key);
  return (key) => DEFAULT_HINT.test(key) && rules.ignores(key);
}
