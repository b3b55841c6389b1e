import type { Policy } from './decide.js';
import { type BaseFile, isUnknown, type RemoteFile, type Sides } from './model.js';

/**
 * The remote files whose missing hash the plan depends on. The rest are new to this device, and
 * are hashed as they come down.
 */
export function filesNeedingHash(
  base: ReadonlyMap<string, BaseFile>,
  { local, remote }: Sides,
  { direction, deletes }: Policy,
  hasIntent: (key: string) => boolean,
): Array<[string, RemoteFile]> {
  const unhashed: Array<[string, RemoteFile]> = [];
  for (const entry of remote.files) if (!entry[1].sha256) unhashed.push(entry);
  if (unhashed.length === 0) return unhashed;

  // A new remote file of the same size as one that is gone may be that file, renamed.
  const goneSizes = new Set<number>();
  if (direction !== 'push' && deletes !== 'never') {
    for (const [key, file] of local.files) {
      if (!remote.files.has(key) && (base.has(key) || deletes === 'mirror'))
        goneSizes.add(file.sizeBytes);
    }
  }
  return unhashed.filter(([key, { sizeBytes }]) => {
    if (isUnknown(local, key)) return false;
    if (local.files.has(key) || base.has(key) || hasIntent(key)) return true;
    return sizeBytes === undefined ? goneSizes.size > 0 : goneSizes.has(sizeBytes);
  });
}
