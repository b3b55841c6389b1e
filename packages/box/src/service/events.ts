import type { CallOptions } from '@cloud-sync/core';
import { fieldOf, withRetry } from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { dataOf, unreadable } from './errors.js';
import { type ItemRef, isActive, isId, sequenceOf } from './items.js';
import { listOf, textOf } from './json.js';

const PURPOSE = { doing: 'ask Box what has changed', forAnyUser: true };
const PAGE_SIZE = '500';

/** Something that happened anywhere in the user's Box. */
export interface BoxEvent {
  type: string;
  /** Undefined if the source is missing, or is no item. */
  item: EventItem | undefined;
}

/** An item as an event shows it. Box may leave out all but its type and id. */
export interface EventItem extends ItemRef {
  name: string | undefined;
  parentId: string | undefined;
  ancestorIds: string[];
  sequence: number | undefined;
  versionId: string | undefined;
  sha1: string | undefined;
  active: boolean;
}

/** Gives the position after the latest event. */
export async function currentPosition(api: Api, options: CallOptions): Promise<string> {
  return (await readPage(api, 'now', options)).next;
}

/**
 * Shows `visit` each event after `position`, once. Gives the position after the last, or undefined
 * if there are more than `maxPages` of them.
 */
export async function readEvents(
  api: Api,
  { position, maxPages }: { position: string; maxPages: number },
  visit: (event: BoxEvent) => void,
  options: CallOptions,
): Promise<string | undefined> {
  const seen = new Set<string>();
  for (let pages = 0, at = position; pages < maxPages; pages++) {
    const { entries, next } = await readPage(api, at, options);
    const before = seen.size;
    for (const entry of entries) {
      const id = textOf(entry, 'event_id') ?? JSON.stringify(entry);
      if (!seen.has(id)) visit(eventOf(entry));
      seen.add(id);
    }
    // A short page is not the end. Nor is one of repeats, unless the position stands still.
    if (entries.length === 0 || (seen.size === before && next === at)) return next;
    at = next;
  }
  return undefined;
}

function readPage(
  api: Api,
  position: string,
  options: CallOptions,
): Promise<{ entries: unknown[]; next: string }> {
  const query = { stream_type: 'changes', stream_position: position, limit: PAGE_SIZE };
  return withRetry(options, async (attempt) => {
    const reply = await api.send({ ...PURPOSE, method: 'GET', url: '/events', query }, attempt);
    const page = dataOf(reply, PURPOSE);
    const [entries, next] = [listOf(page, 'entries'), textOf(page, 'next_stream_position')];
    if (!entries || !next) throw unreadable(PURPOSE);
    return { entries, next };
  });
}

function eventOf(entry: unknown): BoxEvent {
  return { type: textOf(entry, 'event_type') ?? '', item: itemIn(fieldOf(entry, 'source')) };
}

function itemIn(source: unknown): EventItem | undefined {
  const [type, id, name] = ['type', 'id', 'name'].map(
    (key) => textOf(source, `item_${key}`) ?? textOf(source, key),
  );
  if (!type || !isId(id) || !['file', 'folder', 'web_link'].includes(type)) return undefined;
  const ancestors = listOf(source, 'path_collection', 'entries') ?? [];
  return {
    type,
    id,
    name,
    parentId: textOf(source, 'parent', 'id'),
    ancestorIds: ancestors.flatMap((folder) => textOf(folder, 'id') ?? []),
    sequence: sequenceOf(source),
    versionId: textOf(source, 'file_version', 'id'),
    sha1: textOf(source, 'sha1')?.toLowerCase(),
    active: isActive(source),
  };
}

/** Counts what the events say about the trash, since they come in any order. */
export class TrashEvents {
  readonly #balance = new Map<string, number>();

  readonly add = ({ type, item }: BoxEvent): void => {
    const step = type === 'ITEM_TRASH' ? 1 : type === 'ITEM_UNDELETE_VIA_TRASH' ? -1 : 0;
    if (!item || step === 0) return;
    const key = `${item.type} ${item.id}`;
    this.#balance.set(key, (this.#balance.get(key) ?? 0) + step);
  };

  /** Whether the item was deleted, and not restored. */
  has({ type, id }: ItemRef): boolean {
    return (this.#balance.get(`${type} ${id}`) ?? 0) > 0;
  }
}
