import type { CallOptions } from '@cloud-sync/core';
import { hasCode, withRetry } from '@cloud-sync/core/kit';
import { isSuccess, outOfReach } from '../service/errors.js';
import { readEvents, TrashEvents } from '../service/events.js';
import { foldersOf, type Item, type ItemRef, type Named, pathOf } from '../service/items.js';
import { isWithin } from './catalog.js';
import { readItem, urlOf } from './read-items.js';
import type { Remote } from './remote.js';

const MAX_EVENT_PAGES = 100;

/** What has become of an item. */
export type Fate =
  /** It lies beneath the root, under `folders`. */
  | { is: 'here'; item: Item; folders: Item[] }
  /** It was deleted, or moved to a place outside the root that we can see. */
  | { is: 'gone' }
  /** Box says that there is no such item, as it does for one that is no longer shared with us. */
  | { is: 'unknown' };

/** Finds out what has become of items. It reads Box's events at most once, so keep it for one call. */
export class Fates {
  readonly #remote: Remote;
  readonly #options: CallOptions;
  #trashEvents: Promise<TrashEvents> | undefined;

  /** `trashEvents` are those since the catalog's position, if the caller has read them. */
  constructor(remote: Remote, options: CallOptions, trashEvents?: TrashEvents) {
    this.#remote = remote;
    this.#options = options;
    this.#trashEvents = trashEvents && Promise.resolve(trashEvents);
  }

  /** `path` is for messages. Rejects with `PERMISSION_DENIED` for an item that is there, but shut. */
  async of(ref: ItemRef, path: string): Promise<Fate> {
    const item = await readItem(this.#remote.metadata, { ...ref, path }, this.#options);
    if (typeof item === 'object') {
      const folders = foldersOf(item, this.#remote.rootId);
      return folders ? { is: 'here', item, folders } : { is: 'gone' };
    }
    const isDeleted =
      item === 'trashed' ||
      (await this.#trashEvents)?.has(ref) ||
      (await this.#isInTrash(ref, path)) ||
      (await this.trashEvents()).has(ref);
    return { is: isDeleted ? 'gone' : 'unknown' };
  }

  /** The only proof where the trash is turned off, has been emptied, or is someone else's. */
  trashEvents(): Promise<TrashEvents> {
    this.#trashEvents ??= this.#readTrashEvents();
    return this.#trashEvents;
  }

  async #readTrashEvents(): Promise<TrashEvents> {
    const { api, catalog } = this.#remote;
    const events = new TrashEvents();
    const range = { position: catalog.progress?.position ?? '0', maxPages: MAX_EVENT_PAGES };
    await readEvents(api, range, events.add, this.#options).catch((error: unknown) => {
      if (!isEventsRefusal(error)) throw error;
    });
    return events;
  }

  async #isInTrash(ref: ItemRef, path: string): Promise<boolean> {
    const purpose = { doing: `look for "${path}" in Box's trash`, path };
    const request = { ...purpose, method: 'GET', url: `${urlOf(ref)}/trash` } as const;
    return isSuccess(
      await withRetry(this.#options, (attempt) => this.#remote.api.send(request, attempt)),
    );
  }
}

/** True if Box will not give these events, as for a narrowed token. Syncing works without them. */
export function isEventsRefusal(error: unknown): boolean {
  return (
    hasCode(error, 'PERMISSION_DENIED', 'INSUFFICIENT_SCOPE', 'NOT_FOUND', 'ADAPTER_ERROR') &&
    !error.retryable
  );
}

/** Throws if the last listing found that `path`, or a folder above it, had vanished unexplained. */
export function assertNotLost({ catalog }: Remote, path: string): void {
  const lost = catalog.skips.find((skip) => skip.kind === 'lost' && isWithin(path, skip.path));
  if (lost) throw outOfReach(lost.path);
}

/**
 * Rejects unless whatever the catalog has on the way to `path`, beyond the `folders` that are
 * there now, is known to have left.
 */
export async function assertNotOutOfReach(
  remote: Remote,
  { path, folders }: { path: string; folders: readonly Named[] },
  options: CallOptions,
): Promise<void> {
  const { catalog } = remote;
  assertNotLost(remote, path);
  const trail = catalog.trailAlong(path);
  const depth = trail.findIndex(
    (entry, at) => entry.type === 'file' || entry.id !== folders[at]?.id,
  );
  const missing = trail[depth];
  if (!missing) return;
  const missingPath = pathOf(trail.slice(0, depth + 1));
  if ((await new Fates(remote, options).of(missing, missingPath)).is !== 'unknown') return;
  // Box may send no event about it, so a listing has to put it on record.
  catalog.doubt();
  throw outOfReach(missingPath);
}
