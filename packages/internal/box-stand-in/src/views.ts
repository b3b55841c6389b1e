import type { Request } from './http.js';
import { ancestorsOf, type Item } from './tree.js';

const PACIFIC_OFFSET_MS = -8 * 3_600_000;
const MINI_FIELDS = ['type', 'id', 'etag', 'sequence_id', 'name', 'sha1', 'file_version'];
const STANDARD_FIELDS = [
  ...MINI_FIELDS,
  'size',
  'path_collection',
  'modified_at',
  'content_modified_at',
  'parent',
  'item_status',
];
const PROPERTIES_FIELD = 'metadata.global.properties';

export function miniOf(item: Item): object {
  return pick(item, MINI_FIELDS);
}

/** An item as a reply shows it. `fields=` replaces the defaults, all but `type`, `id` and `etag`. */
export function viewOf(item: Item, request: Request, defaults: 'mini' | 'standard'): object {
  const asked = request.query.get('fields')?.split(',');
  if (asked) return pick(item, ['type', 'id', 'etag', ...asked]);
  return pick(item, defaults === 'mini' ? MINI_FIELDS : STANDARD_FIELDS);
}

export function asksForProperties(request: Request): boolean {
  return request.query.get('fields')?.split(',').includes(PROPERTIES_FIELD) ?? false;
}

export function instanceOf(fileId: string, properties: Record<string, unknown>): object {
  return { ...properties, $parent: `file_${fileId}`, $template: 'properties', $scope: 'global' };
}

function pick(item: Item, fields: readonly string[]): object {
  return Object.fromEntries(
    fields.map((field) => [field === PROPERTIES_FIELD ? 'metadata' : field, valueOf(item, field)]),
  );
}

function valueOf(item: Item, field: string): unknown {
  const file = item.type === 'file' ? item : undefined;
  switch (field) {
    case 'type':
    case 'id':
    case 'name':
      return item[field];
    case 'etag':
    case 'sequence_id':
      return item.parent ? String(item.etag) : null;
    case 'item_status':
      return 'active';
    case 'parent':
      return item.parent ? miniOf(item.parent) : null;
    case 'path_collection': {
      const entries = ancestorsOf(item).map(miniOf);
      return { total_count: entries.length, entries };
    }
    case 'size':
      return file?.current.size;
    // In upper case, as in the API description's example.
    case 'sha1':
      return file?.current.sha1.toUpperCase();
    case 'file_version':
      return file && { type: 'file_version', id: file.current.id, sha1: file.current.sha1 };
    case 'modified_at':
      return timeOf(new Date());
    case 'content_modified_at':
      return file && timeOf(file.current.modifiedAt);
    case PROPERTIES_FIELD:
      if (!file) return undefined;
      return file.properties
        ? { global: { properties: instanceOf(file.id, file.properties) } }
        : null;
    default:
      return undefined;
  }
}

/** Whole seconds, in a zone that is not UTC. */
export function timeOf(time: Date): string {
  return `${new Date(time.getTime() + PACIFIC_OFFSET_MS).toISOString().slice(0, 19)}-08:00`;
}
