import type { CallOptions, RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { assertExpected, nameOf, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import { noSuchFile } from '../service/errors.js';
import { fileIdOf, type Item, infoOf } from '../service/item.js';
import { locate } from '../tree/locate.js';
import type { Remote } from '../tree/remote.js';

export async function moveFile(
  remote: Remote,
  from: string,
  to: string,
  options: WriteOptions,
): Promise<RemoteFileInfo> {
  const moved = await remote.folders.keepAbove(to, options, () => move(remote, from, to, options));
  remote.memory.setFile(from, undefined);
  remote.memory.wrote(to, moved);
  await remote.folders.pruneAbove(from, options);
  return infoOf(to, moved);
}

async function move(
  remote: Remote,
  from: string,
  to: string,
  options: WriteOptions,
): Promise<Item> {
  const { expected } = options;
  const id = fileIdOf(expected);
  const { file } = await locate(remote, from, options, { ids: [id] });
  const there = await locate(remote, to, options, { ids: file ? [] : [id] });
  // An earlier attempt moved it, and its reply was lost.
  if (!file && there.file && there.file.revision === expected?.revision) return there.file;
  assertExpected(from, expected, file ? infoOf(from, file) : null);
  if (!file) throw noSuchFile(from);
  if (there.file?.id === file.id) return file;
  if (there.file) throw remoteChanged(to);

  const parentId = there.parents[0]?.id ?? (await remote.folders.ensureAbove(to, options));
  const put = (
    item: Item,
    name: string,
    folderId: string,
    attempt: CallOptions,
  ): Promise<Item | null> =>
    remote.api.write(
      {
        doing: `move "${from}" to "${to}"`,
        path: from,
        fileId: item.id,
        // A rename would otherwise count as an edit, and date the file anew.
        metadata: { name, modifiedTime: new Date(file.modifiedMs).toISOString() },
        move:
          item.parentId === folderId
            ? undefined
            : { addParents: folderId, removeParents: item.parentId },
      },
      attempt,
    );
  const moved = await put(file, nameOf(to), parentId, options);
  if (moved && !moved.trashed && moved.revision === file.revision) {
    remote.memory.wrote(to, moved);
    const winner = (await locate(remote, to, options, { fresh: moved })).file;
    if (!winner || winner.id === moved.id) return moved;
  }
  // Since the check it was edited, its new folder was trashed, or an older file took the name.
  if (moved) {
    const back = await withRetry(options, (attempt) =>
      put(moved, file.name, file.parentId, attempt),
    );
    if (back) remote.memory.wrote(from, back);
  }
  await remote.root.assertAlive(options);
  throw remoteChanged(from);
}
