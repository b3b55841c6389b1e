import { type CallOptions, SyncError } from '@cloud-sync/core';
import type { Api } from '../service/api.js';

/** Names that Drive's apps show above a path, and that are no folders. */
const PLACES: ReadonlyArray<readonly [RegExp, string]> = [
  [/^(my ?drive|google ?drive|~|[a-z]:|g?drive:.*)$/i, 'Paths start inside My Drive: leave it out'],
  [/^(shared|team) ?drives$/i, 'Name the shared drive with driveId, or the folder with folderId'],
  [/^(shared with me|(other )?computers)$/i, 'No path leads there: name the folder with folderId'],
  [/^(drive|docs)\.google\.com$/i, "Give a folder's address as folderId"],
];
const SPELLINGS: ReadonlyArray<readonly [RegExp, string]> = [
  [/\\/, 'Separate folders with "/", not with a backslash'],
  [/^\s|\s$|[\r\n]/, 'Remove the space or line break at its edge'],
  [/^["']|"$/, 'Remove the quotes'],
  [/^(\$\{?[A-Z_]+\}?|%\w+%)$/, 'Variables are not expanded: give the name itself'],
];
const COULD_BE_ID = /^[\w-]{19,}$/;
const LOOKS_LIKE_ID = /^(?=.*[a-z])(?=.*[A-Z].*[A-Z].*[A-Z])(0[AB]|1)[\w-]{27,}$/;

/**
 * Throws `INVALID_OPTION` if one of the `missing` folders of a configured path was probably meant
 * as something else. A folder of such a name that exists is never questioned.
 */
export async function refuseMisreadNames(
  api: Api,
  missing: readonly string[],
  startsAtTop: boolean,
  options: CallOptions,
): Promise<void> {
  for (const [index, name] of missing.entries()) {
    const isFirst = startsAtTop && index === 0;
    const rules = isFirst ? [...PLACES, ...SPELLINGS] : SPELLINGS;
    let remedy = rules.find(([pattern]) => pattern.test(name))?.[1];
    if (!remedy && isFirst && COULD_BE_ID.test(name)) {
      const isId = LOOKS_LIKE_ID.test(name) || (await api.get(name, options)) !== null;
      if (isId) remedy = "It reads as a folder's id: give it to DriveAdapter.userDrive as folderId";
    }
    if (!remedy) continue;
    throw new SyncError(
      'INVALID_OPTION',
      `Drive has no folder named ${JSON.stringify(name)}, and none was made. ${remedy}. If you do mean that name, create the folder in Drive first.`,
    );
  }
}
