import type { CallOptions, RemoteFileInfo } from '@cloud-sync/core';
import { infoOf } from '../service/items.js';
import { assertNotOutOfReach } from '../tree/fate.js';
import { lookUp } from '../tree/lookup.js';
import type { Remote } from '../tree/remote.js';

/** Describes a file as it is now. Null is proof that none is there: one out of reach rejects. */
export async function statFile(
  remote: Remote,
  path: string,
  options: CallOptions,
): Promise<RemoteFileInfo | null> {
  const { catalog } = remote;
  const { file, folders } = await lookUp(remote, path, options);
  if (file) {
    catalog.tell(file, remote.folders.idOf(folders), path);
    return infoOf(file, path);
  }
  await assertNotOutOfReach(remote, { path, folders }, options);
  return null;
}
