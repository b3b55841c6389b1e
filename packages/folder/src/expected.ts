import type { RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { assertExpected, remoteChanged, stampOf } from '@cloud-sync/core/kit';
import { hashFile } from './download.js';
import type { Place } from './locate.js';

/**
 * Rejects with `REMOTE_CHANGED` unless `place` holds what the write expects.
 *
 * That can take reading the file, so a write asks before it takes the lock. The options given back
 * expect the same version by its revision, which makes asking again under the lock quick.
 */
export async function confirmExpected<Options extends WriteOptions>(
  place: Place,
  options: Options,
): Promise<Options> {
  const { expected } = options;
  const { path, file } = place;
  if (expected === undefined || (expected === null && !file)) return options;
  if (!expected || !file) throw remoteChanged(path);
  if (expected.revision === stampOf(file)) return options;
  // A stamp also changes with a file's permissions, and differs between machines on one share.
  const mayMatch = expected.sha256 && (expected.sizeBytes ?? file.size) === file.size;
  const actual: RemoteFileInfo | null = mayMatch ? await hashFile(place, options) : null;
  assertExpected(path, expected, actual);
  return { ...options, expected: actual };
}
