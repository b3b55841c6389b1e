import type { WriteOptions } from '@cloud-sync/core';
import { assertExpected, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import { fileIdOf, infoOf } from '../service/item.js';
import { locate } from '../tree/locate.js';
import type { Remote } from '../tree/remote.js';

export async function deleteFile(
  remote: Remote,
  path: string,
  options: WriteOptions,
): Promise<void> {
  const { expected } = options;
  const { file } = await locate(remote, path, options, { ids: [fileIdOf(expected)] });
  if (!file) {
    // An earlier attempt may have deleted it, and got no further.
    if (expected) await remote.folders.pruneAbove(path, options);
    return;
  }
  assertExpected(path, expected, infoOf(path, file));
  const trashed = await remote.api.remove(file.id, path, options);
  // The reply shows an edit that came after the check, and the trash still has it.
  if (expected && trashed && trashed.revision !== file.revision) {
    const undo = {
      doing: `restore "${path}"`,
      path,
      fileId: file.id,
      metadata: { trashed: false },
    };
    await withRetry(options, (attempt) => remote.api.write(undo, attempt));
    throw remoteChanged(path);
  }
  remote.memory.removed(path, file.id);
  await remote.folders.pruneAbove(path, options);
}
