import type { CallOptions } from '@cloud-sync/core';
import type { Item } from '../service/item.js';
import { assertInReach } from '../tree/checks.js';
import { locate } from '../tree/locate.js';
import type { Remote } from '../tree/remote.js';

/** Gives the file that syncs at a path. Rejects where one could be there, out of our sight. */
export async function findFile(
  remote: Remote,
  path: string,
  options: CallOptions,
  syncedId?: string,
): Promise<Item | undefined> {
  const location = await locate(remote, path, options, { syncedId });
  if (!location.file) await assertInReach(remote, location, options);
  return location.file;
}
