import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SyncError } from '../errors/sync-error.js';
import { messageOf } from '../errors/translate.js';
import { diskNameProblem } from '../names/disk-names.js';
import { fs } from './file-system.js';

type Slips = ReadonlyArray<readonly [RegExp, string]>;

const WINDOWS_SLIPS: Slips = [
  [/^[a-z]:(?![\\/])/i, 'has no backslash after its drive. Write it like C:\\Notes'],
];
const POSIX_SLIPS: Slips = [
  [/^([a-z]:[\\/]|\\\\|\.{1,2}\\|~\\)/i, 'is a Windows path. Give a path of this system'],
];
const SLIPS_OF_A_PATH: Slips = [
  [/^\s|\s$/, 'starts or ends with a space or a line break. Trim it'],
  [/^["'`“‘].*["'`”’]$/s, 'is in quotes. Remove them'],
  [
    /^[\w.@+-]{2,}:[\\/]/,
    'is an address, not a path. Mount the share and give its folder, or use the adapter for that service',
  ],
  [/^~[a-z_][\w-]*\//, 'names the home folder of a user, which is not looked up. Write it out'],
];
const SLIPS_OF_A_NAME: Slips = [
  [
    /^\$[A-Za-z_]\w*$|\$\{\w+\}|^\$env:|%[A-Za-z_][\w()]{2,}%/,
    'holds a variable, which only a shell expands. Write its value, or start with "~/"',
  ],
  [/^~$/, 'has a "~" that is not at its start. Pass "~/…" as it is, without resolving it first'],
  [
    /[\p{Cc}\u200b\u202a-\u202e\ufeff]/u,
    'holds a line break or an invisible character. Type it again, with each backslash doubled in code',
  ],
  [/\\ /, 'has a backslash before a space, as only a shell needs. Remove it'],
];

/**
 * The absolute path of a folder as a person types or pastes it, with `~` and `file:` expanded.
 * Throws `INVALID_OPTION`, naming `option`, for text that is unlikely to be meant as a folder's name.
 * A folder that has just that name is always taken. Only such doubtful text makes it look at the disk.
 */
export function folderPathOf(given: string | URL, option: string): string {
  const text = String(given);
  const refuse = (problem: string): never => {
    throw new SyncError('INVALID_OPTION', `${option} ${JSON.stringify(text)} ${problem}.`);
  };
  const literal = resolve(text);
  const isHome = (process.platform === 'win32' ? /^~([\\/]|$)/ : /^~(\/|$)/).test(text);
  const isUrl = /^file:[\\/]/i.test(text);
  const platformSlips = process.platform === 'win32' ? WINDOWS_SLIPS : POSIX_SLIPS;
  const slip = slipIn(
    text,
    isUrl ? SLIPS_OF_A_PATH.slice(0, 1) : [...platformSlips, ...SLIPS_OF_A_PATH],
  );
  let path = literal;
  if (isHome) path = resolve(join(homedir(), text.slice(1)));
  if ((slip || isHome || isUrl) && typeof given === 'string' && exists(literal)) return literal;
  if (slip && !(isHome && exists(path))) refuse(slip);
  if (isUrl) path = resolve(pathOfUrl(text, refuse));

  for (let folder = path; dirname(folder) !== folder; folder = dirname(folder)) {
    const name = basename(folder);
    const problem = slipIn(name, SLIPS_OF_A_NAME) ?? unusable(name);
    if (problem && !exists(folder)) refuse(problem);
  }
  return path;
}

function pathOfUrl(text: string, refuse: (problem: string) => never): string {
  if (/[?#]/.test(text)) refuse('has a "?" or "#", where a URL\'s path ends. Write %3F or %23');
  try {
    return fileURLToPath(text);
  } catch (error) {
    return refuse(
      `is no URL of a local folder: ${messageOf(error)}. Write it like file:///home/me/Notes`,
    );
  }
}

/** Node would make a folder named `Notes.` on Windows, which no other program could open. */
function unusable(name: string): string | undefined {
  const problem = process.platform === 'win32' ? diskNameProblem(name, 'win32') : undefined;
  return problem && `can't be a folder: ${problem}`;
}

function slipIn(text: string, slips: Slips): string | undefined {
  const problem = slips.find(([slip]) => slip.test(text))?.[1];
  return problem && `${problem}. If a folder of just that name is meant, create it first`;
}

function exists(path: string): boolean {
  return fs.existsSync(path);
}
