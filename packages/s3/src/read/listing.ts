import type { ListOptions } from '@cloud-sync/core';
import {
  forEachConcurrently,
  hasCode,
  nameOf,
  unsafePathReason,
  withRetry,
} from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import { keepMarkers, wasMarker } from '../tree/folder-markers.js';
import { noteListing } from '../tree/foreign-headers.js';
import { listObjects } from './objects.js';
import type { Files } from './pages.js';
import { stat } from './stat.js';

const PARALLEL_HEADS = 32;

export async function listFiles(api: Api, options: ListOptions): Promise<Files> {
  const { known, state } = options;
  const files = await listObjects(api, options);
  const empty = new Map<string, Date>();
  for (const [path, info] of files) if (info.sizeBytes === 0) empty.set(path, info.lastModified);
  for (const path of foldersAmong(empty, files)) files.delete(path);
  for (const [path, stored] of empty) if (wasMarker(path, stored, state)) files.delete(path);
  noteListing(files, options);

  // Only its type tells a new marker from an empty file. Most empty files have a dot in their name.
  const doubtful = known
    ? [...empty.keys()].filter((path) => !nameOf(path).includes('.') && !known.has(path))
    : [...files.keys()];
  await describe(api, doubtful, files, options);
  keepMarkers(new Map([...empty].filter(([path]) => !files.has(path))), state);
  return files;
}

/** The names that files lie beneath. */
function foldersAmong(names: ReadonlyMap<string, unknown>, files: Files): Set<string> {
  const folders = new Set<string>();
  for (const path of names.size > 0 ? files.keys() : []) {
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
      if (names.has(path.slice(0, end))) folders.add(path.slice(0, end));
    }
  }
  return folders;
}

/** Listings carry no metadata, so the hash, the edit time and the type cost a request a file. */
async function describe(
  api: Api,
  paths: string[],
  files: Files,
  options: ListOptions,
): Promise<void> {
  const usable = paths.filter((path) => files.has(path) && !unsafePathReason(path));
  await forEachConcurrently(usable, PARALLEL_HEADS, async (path) => {
    try {
      const info = await withRetry(options, (attempt) => stat(api, path, attempt));
      if (info) files.set(path, info);
      else files.delete(path);
    } catch (error) {
      // An object that may not be read still exists, so it stays, as the listing gave it.
      if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
    }
  });
}
