import type { ChangeFeed, ListOptions, RemoteChanges, RemoteFileInfo } from '@cloud-sync/core';
import { withRetry } from '@cloud-sync/core/kit';
import { isNameFile, KEY_FILE } from '../format/layout.js';
import { passedOn } from '../service/notes.js';
import type { Remote } from '../tree/remote.js';
import { namelessStepOf, Survey } from './survey.js';

/** The wrapped adapter's feed, with paths in the clear. */
export function feedOf(remote: Remote, feed: ChangeFeed): ChangeFeed {
  return {
    start: (options = {}) => feed.start(passedOn(options)),
    read: (cursor, options = {}) => read(remote, feed, cursor, options),
    wait: feed.wait && ((cursor, options = {}) => feed.wait!(cursor, passedOn(options))),
    get pollIntervalMs() {
      return feed.pollIntervalMs;
    },
  };
}

async function read(
  { adapter, ring, nameFiles }: Remote,
  feed: ChangeFeed,
  cursor: string,
  options: ListOptions,
): Promise<RemoteChanges | null> {
  const survey = new Survey(adapter, options);
  const keys = await ring.forReading(options);
  if (!keys || !survey.fits(keys)) return null;
  const changes = await feed.read(cursor, survey.optionsFor(keys));
  if (!changes) return null;
  nameFiles.distrust();

  const files = new Map<string, RemoteFileInfo | null>(changes.files);
  const storedPaths = [...files.keys(), ...(changes.paths ?? [])];
  await survey.learn(keys, storedPaths);
  const paths: string[] = [];
  for (const stored of changes.paths ?? []) {
    const path = keys.paths.toClear(stored);
    if (path !== undefined) paths.push(path);
    // The engine can ask only about what has a name in the clear.
    else
      files.set(
        stored,
        await withRetry(
          options,
          async (call) =>
            (await adapter.statFile?.(stored, passedOn({ ...call, state: options.state }))) ?? null,
        ),
      );
  }

  if (files.has(KEY_FILE) && !ring.isCurrent(files.get(KEY_FILE))) return null;
  // A listing settles a long name that has gone unread, and one that may be readable again.
  const isNameless = (stored: string): boolean => namelessStepOf(keys.paths, stored) !== undefined;
  if (storedPaths.some((stored) => !isNameFile(stored) && isNameless(stored))) return null;
  if (
    storedPaths.some(isNameFile) &&
    survey.strays.entries().some(([stored]) => isNameless(stored))
  )
    return null;

  const revealed = await survey.reveal<null>(keys, files);
  survey.report(keys);
  return { cursor: changes.cursor, files: revealed, paths };
}
