import type { DeleteMode, SyncDirection } from '../types.js';
import { ManifestDiffer } from './manifest-differ.js';
import type { BaseFile, LocalFile, RemoteFile } from './model.js';

export interface Policy {
  direction: SyncDirection;
  deletes: DeleteMode;
}

export type Decision =
  | 'agree'
  | 'leave'
  | 'conflict'
  | 'upload'
  | 'download'
  /** The version that is replaced may exist nowhere else, so it goes to the trash. */
  | 'uploadAndKeep'
  | 'downloadAndKeep'
  | 'deleteLocal'
  | 'deleteRemote';

const differ = new ManifestDiffer();

/** What to do about one path that both sides could be seen at. */
export function decide(
  base: BaseFile | undefined,
  local: LocalFile | undefined,
  remote: RemoteFile | undefined,
  { direction, deletes }: Policy,
): Decision {
  const between = differ.compare(local, remote);
  if (between === undefined || between === 'unchanged') return 'agree';
  const localIsBase = differ.compare(local, base) === 'unchanged';
  const remoteIsBase = differ.compare(remote, base) === 'unchanged';

  if (!remote) {
    // Deleting is safe only where the other side is known to have had this very content and
    // given it up. An edit therefore beats a delete.
    const wasDeleted = deletes === 'tracked' && localIsBase && base?.origin !== 'dart';
    if (direction === 'pull') return wasDeleted || deletes === 'mirror' ? 'deleteLocal' : 'leave';
    return wasDeleted && direction === 'bidirectional' ? 'deleteLocal' : 'upload';
  }
  if (!local) {
    const wasDeleted = deletes === 'tracked' && remoteIsBase && !base?.origin;
    if (direction === 'push') return wasDeleted || deletes === 'mirror' ? 'deleteRemote' : 'leave';
    return wasDeleted && direction === 'bidirectional' ? 'deleteRemote' : 'download';
  }

  if (direction === 'push') return 'upload';
  // Content that equals a true base was on the other side too, where someone replaced it.
  if (localIsBase) return base?.origin === 'dart' ? 'downloadAndKeep' : 'download';
  if (direction === 'pull') return 'downloadAndKeep';
  // In a copied folder the "edit" may be a file that is older than the copied manifest.
  if (remoteIsBase) return base?.origin === 'copy' ? 'uploadAndKeep' : 'upload';
  return 'conflict';
}
