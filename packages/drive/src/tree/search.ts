import { type CallOptions, SyncError } from '@cloud-sync/core';
import { forEachConcurrently, PageGuard } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import type { Item } from '../service/item.js';

/** A folder's children, or those of one name. Drive matches the name in any case. */
export interface Place {
  parentId: string;
  name?: string;
}

/** How many reads one call makes at once. */
export const PARALLEL_READS = 8;
/** What is known to work. Far larger queries are refused as too complex. */
const PLACES_A_QUERY = 50;
/** A name can take 2 kB of the address. */
const NAMES_A_QUERY = 8;

/** Finds what lies in many places, outside the trash, with few requests. */
export async function searchPlaces(
  api: Api,
  places: readonly Place[],
  options: CallOptions,
): Promise<Item[]> {
  const size = places.some(({ name }) => name !== undefined) ? NAMES_A_QUERY : PLACES_A_QUERY;
  const batches: Place[][] = [];
  for (let start = 0; start < places.length; start += size) {
    batches.push(places.slice(start, start + size));
  }
  const found = await searchEach(api, batches, options);
  // A query that names several parents sometimes wrongly finds nothing at all.
  const doubted = batches.filter(
    (batch) =>
      found.get(batch)?.length === 0 && batch.some((one) => one.parentId !== batch[0]?.parentId),
  );
  return [...found.values(), await searchAlone(api, doubted.flat(), options)].flat();
}

/** Like `searchPlaces` with one query a place, which Drive answers more reliably. */
export async function searchAlone(
  api: Api,
  places: readonly Place[],
  options: CallOptions,
): Promise<Item[]> {
  const singles = places.map((place) => [place]);
  return [...(await searchEach(api, singles, options)).values()].flat();
}

/** Finds a folder's children, in the trash or not. */
export function searchWithTrash(api: Api, parentId: string, options: CallOptions): Promise<Item[]> {
  return search(api, clauseOf({ parentId }), options);
}

async function searchEach(
  api: Api,
  batches: readonly Place[][],
  options: CallOptions,
): Promise<Map<Place[], Item[]>> {
  const found = new Map<Place[], Item[]>();
  await forEachConcurrently(batches, PARALLEL_READS, async (batch) => {
    const q = `trashed = false and (${batch.map(clauseOf).join(' or ')})`;
    found.set(batch, await search(api, q, options));
  });
  return found;
}

async function search(api: Api, q: string, options: CallOptions): Promise<Item[]> {
  // Page tokens lapse, and the only way on is from the first page.
  const items = (await allPages(api, q, options)) ?? (await allPages(api, q, options));
  if (items) return items;
  throw new SyncError('LISTING_INCOMPLETE', 'Drive refused its own page token twice. Sync again.');
}

async function allPages(api: Api, q: string, options: CallOptions): Promise<Item[] | null> {
  // Pages may be short, empty or overlapping. Only a missing token marks the end.
  const items = new Map<string, Item>();
  const guard = new PageGuard();
  let token: string | undefined;
  do {
    const page = await api.page(q, token, options);
    if (!page) return null;
    for (const item of page.items) items.set(item.id, item);
    token = page.nextToken;
    if (token) guard.next(token, items.size);
  } while (token);
  return [...items.values()];
}

function clauseOf({ parentId, name }: Place): string {
  const inParent = `${quote(parentId)} in parents`;
  return name === undefined ? inParent : `(${inParent} and name = ${quote(name)})`;
}

function quote(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}
