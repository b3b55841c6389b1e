import type { ListOptions, RemoteFileInfo, StorageAdapter } from '../adapter/contract.js';
import { SyncError } from '../errors/sync-error.js';
import { MAX_FILES, tooManyFiles } from '../limits.js';
import type { IgnoreRules } from '../names/ignore-rules.js';
import { keyOf, unsafePathReason } from '../names/paths.js';
import type { BaseFile, RemoteFile } from '../plan/model.js';
import { Sighting } from '../plan/sighting.js';
import type { TimeSlicer } from '../util/clock.js';
import type { RequestRunner } from './request-runner.js';

type Skipped = Parameters<NonNullable<ListOptions['onSkipped']>>[0];

export interface Listing {
  files: ReadonlyMap<string, RemoteFileInfo>;
  skipped: Skipped[];
}

const SHA256 = /^[0-9a-f]{64}$/i;

/** Asks the adapter for a whole listing. */
export function fetchListing(
  adapter: StorageAdapter,
  requests: RequestRunner,
  wishes: Pick<ListOptions, 'known' | 'readOnly'>,
  within?: AbortSignal,
): Promise<Listing> {
  return requests.run({ doing: 'list the remote folder', within }, async (options, attempt) => {
    const skipped: Skipped[] = [];
    const files = await attempt.wait(
      adapter.listFiles({ ...options, ...wishes, onSkipped: (entry) => skipped.push(entry) }),
    );
    if (Object.prototype.toString.call(files) !== '[object Map]') {
      throw new SyncError(
        'ADAPTER_ERROR',
        "The adapter's listFiles gave no Map. Return a Map from path to RemoteFileInfo.",
      );
    }
    if (files.size > MAX_FILES) throw tooManyFiles('remote');
    return { files, skipped };
  });
}

/** Sorts an untrusted listing into what takes part and what does not. */
export async function sightRemote(
  listing: Listing,
  ignores: IgnoreRules,
  slicer: TimeSlicer,
): Promise<Sighting<RemoteFile>> {
  const sighting = new Sighting<RemoteFile>();
  for (const [path, info] of listing.files) {
    if (slicer.due) await slicer.yieldTurn();
    const unsafe = unsafePathReason(path);
    if (unsafe) sighting.skipped.push({ path, reason: unsafe });
    else if (ignores(keyOf(path))) sighting.ignore(path, 'file');
    else sighting.add(remoteFileOf(path, info));
  }
  for (const { path, reason, error } of listing.skipped) {
    sighting.side.unknown.add(keyOf(path));
    if (!unsafePathReason(path) && ignores(keyOf(path))) continue;
    if (error) sighting.report(path, error);
    else sighting.skipped.push({ path, reason });
  }
  return sighting;
}

export function remoteFileOf(
  path: string,
  { sha256, sizeBytes, lastModified, revision }: RemoteFileInfo,
): RemoteFile {
  // Adapters written in JavaScript give numbers as text, and times as either.
  const size = Number(sizeBytes ?? Number.NaN);
  return {
    path,
    sha256:
      sha256 === undefined
        ? undefined
        : sha256 !== null && SHA256.test(sha256)
          ? sha256.toLowerCase()
          : null,
    sizeBytes: Number.isSafeInteger(size) && size >= 0 ? size : undefined,
    modifiedMs: new Date(lastModified).getTime() || 0,
    revision: String(revision ?? '') || undefined,
  };
}

export function infoOf({
  sha256,
  sizeBytes,
  modifiedMs,
  revision,
}: RemoteFile | BaseFile): RemoteFileInfo {
  return { sha256, sizeBytes, lastModified: new Date(modifiedMs), revision };
}
