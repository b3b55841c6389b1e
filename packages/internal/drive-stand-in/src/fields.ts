import { Refusal } from './http.js';
import { FOLDER, type Item, type Items, isTrashed } from './store.js';

export type Resource = Record<string, unknown>;

export const DEFAULT_FILE_FIELDS = 'kind,id,name,mimeType';

/** An item with every field that Drive would give. Those that it lacks are undefined. */
export function resourceOf(item: Item, items: Items): Resource {
  const isDocument = item.mimeType !== FOLDER && !item.mimeType.endsWith('.shortcut');
  return {
    kind: 'drive#file',
    id: item.id,
    name: item.name,
    mimeType: item.mimeType,
    parents: item.parent && [item.parent],
    driveId: item.driveId,
    createdTime: item.createdTime,
    modifiedTime: item.modifiedTime,
    trashed: isTrashed(item, items),
    explicitlyTrashed: item.explicitlyTrashed,
    properties: Object.keys(item.properties).length > 0 ? item.properties : undefined,
    // Google's own documents have a size, though no content to download.
    size: item.blob?.bytes.length.toString() ?? (isDocument ? '1024' : undefined),
    md5Checksum: item.blob?.md5,
    sha256Checksum: item.blob?.sha256,
    headRevisionId: item.blob?.revisionId,
  };
}

/** Keeps what a `fields` parameter names, and refuses a name that the resource does not have. */
export function select(resource: Resource, fields: string): Resource {
  if (fields.trim() === '*') return resource;
  const selected: Resource = {};
  for (const [, name = '', inner] of fields.matchAll(/([^\s,()]+)(?:\(([^)]*)\))?/g)) {
    if (!(name in resource)) {
      throw new Refusal(400, 'invalidParameter', `Invalid field selection ${name}`);
    }
    const value = resource[name];
    if (inner === undefined) selected[name] = value;
    else if (Array.isArray(value)) selected[name] = value.map((one) => select(one, inner));
    else selected[name] = select(value as Resource, inner);
  }
  return selected;
}
