import type { Caller } from './caller.js';
import { DEFAULT_FILE_FIELDS, type Resource, resourceOf, select } from './fields.js';
import { invalid, Refusal, type Reply } from './http.js';
import { type Blob, FOLDER, type Item, newId } from './store.js';

/** The body of a create or an update. */
export interface Metadata {
  id?: string;
  name?: string;
  mimeType?: string;
  parents?: string[];
  modifiedTime?: string;
  trashed?: boolean;
  properties?: Record<string, string | null>;
}

/** The calls on single files. */
export class Files {
  /** The most content that the accounts hold together. */
  quotaBytes = Number.POSITIVE_INFINITY;
  /** Gives new content no `sha256Checksum`, as on some old files. */
  withoutSha256 = false;
  readonly #spaceOfId = new Map<string, string>();

  generateIds(caller: Caller): Reply {
    const space = caller.query.get('space') ?? 'drive';
    const count = Number(caller.query.get('count') ?? 10);
    if (!(count >= 1 && count <= 1000)) throw invalid('count must be from 1 to 1000.');
    const ids = Array.from({ length: count }, newId);
    for (const id of ids) this.#spaceOfId.set(id, space);
    return { status: 200, body: { kind: 'drive#generatedIds', space, ids } };
  }

  get(caller: Caller, id: string, range: string | undefined): Reply {
    const item = caller.item(id);
    if (caller.query.get('alt') !== 'media') return describe(caller, item);
    if (!item.blob) {
      throw new Refusal(403, 'fileNotDownloadable', 'Only binary content can be downloaded.');
    }
    const { bytes } = item.blob;
    const headers = { 'content-type': item.mimeType };
    if (range === undefined) return { status: 200, headers, body: bytes };
    const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(range) ?? [];
    const start = Number(from);
    const end = Math.min(to ? Number(to) + 1 : bytes.length, bytes.length);
    if (!(start < end)) throw new Refusal(416, 'requestedRangeNotSatisfiable', 'Bad range.');
    return {
      status: 206,
      headers: { ...headers, 'content-range': `bytes ${start}-${end - 1}/${bytes.length}` },
      body: bytes.subarray(start, end),
    };
  }

  /** Makes the checks of a create, and gives the folder that it would go into. */
  checkCreate(caller: Caller, { id, parents = ['root'] }: Metadata): Item {
    if (parents.length !== 1) throw new Refusal(403, 'cannotAddParent', 'One parent only.');
    const parent = caller.parent(parents[0] ?? '');
    if (parent.mimeType !== FOLDER) throw new Refusal(403, 'parentNotAFolder', 'Not a folder.');
    if (id === undefined) return parent;
    if (caller.store.items.has(id)) {
      throw new Refusal(409, 'fileIdInUse', 'A file already exists with the provided ID.');
    }
    if (this.#spaceOfId.get(id) !== parent.space) {
      throw new Refusal(400, 'fileIdNotUsable', 'The provided file ID is not usable.');
    }
    return parent;
  }

  create(caller: Caller, metadata: Metadata, content?: Buffer): Reply {
    const parent = this.checkCreate(caller, metadata);
    this.#needRoom(caller, content);
    const { id = newId(), mimeType = 'application/octet-stream' } = metadata;
    const item = caller.store.add(parent, 'Untitled', { id, mimeType, app: caller.grant.app });
    this.#spaceOfId.delete(id);
    const isNative = mimeType.startsWith('application/vnd.google-apps.');
    return this.#apply(caller, item, metadata, isNative ? undefined : (content ?? Buffer.alloc(0)));
  }

  /** Makes the checks of an update, and gives the file. */
  checkUpdate(caller: Caller, id: string, metadata: Metadata): Item {
    if (metadata.id !== undefined || metadata.parents !== undefined) {
      throw new Refusal(403, 'fieldNotWritable', 'The body has fields that are not writable.');
    }
    const item = caller.writable(id);
    if (metadata.trashed && item.space === 'appDataFolder') throw notForAppData();
    return item;
  }

  update(caller: Caller, id: string, metadata: Metadata, content?: Buffer): Reply {
    const item = this.checkUpdate(caller, id, metadata);
    if (content && !item.blob) throw invalid('This item has no binary content.');
    this.#needRoom(caller, content);
    const added = caller.query.get('addParents');
    if (added !== null) {
      const parent = caller.parent(added);
      if (caller.realId(caller.query.get('removeParents') ?? '') !== item.parent) {
        throw new Refusal(403, 'cannotAddParent', 'A file has one parent.');
      }
      if (parent.space !== item.space) throw notForAppData();
      item.parent = parent.id;
    }
    if (metadata.name !== undefined) item.modifiedTime = new Date().toISOString();
    return this.#apply(caller, item, metadata, content);
  }

  revisions(caller: Caller, id: string): Reply {
    const revisions = versionsOf(caller.item(id)).map(revisionOf);
    const fields = caller.query.get('fields') ?? 'revisions(id)';
    return { status: 200, body: select({ revisions, nextPageToken: undefined }, fields) };
  }

  pin(caller: Caller, id: string, revisionId: string, keepForever: boolean | undefined): Reply {
    const blob = versionsOf(caller.writable(id)).find((one) => one.revisionId === revisionId);
    if (!blob) throw new Refusal(404, 'notFound', `Revision not found: ${revisionId}.`);
    blob.keepForever = keepForever ?? blob.keepForever;
    return { status: 200, body: select(revisionOf(blob), caller.query.get('fields') ?? 'id') };
  }

  delete(caller: Caller, id: string): Reply {
    caller.store.destroy(caller.writable(id));
    return { status: 204 };
  }

  #apply(caller: Caller, item: Item, metadata: Metadata, content: Buffer | undefined): Reply {
    if (content) caller.store.write(item, content);
    if (content && item.blob && this.withoutSha256) item.blob.sha256 = undefined;
    item.name = metadata.name ?? item.name;
    item.explicitlyTrashed = metadata.trashed ?? item.explicitlyTrashed;
    if (metadata.modifiedTime) item.modifiedTime = new Date(metadata.modifiedTime).toISOString();
    const properties = Object.entries({ ...item.properties, ...metadata.properties });
    item.properties = Object.fromEntries(
      properties.filter((entry): entry is [string, string] => entry[1] !== null),
    );
    return describe(caller, item);
  }

  #needRoom({ store }: Caller, content: Buffer | undefined): void {
    if (!content || !Number.isFinite(this.quotaBytes)) return;
    let used = content.length;
    for (const item of store.items.values()) used += item.blob?.bytes.length ?? 0;
    if (used <= this.quotaBytes) return;
    throw new Refusal(403, 'storageQuotaExceeded', "The user's Drive storage quota is exceeded.");
  }
}

function describe({ store, query }: Caller, item: Item): Reply {
  const fields = query.get('fields') ?? DEFAULT_FILE_FIELDS;
  return { status: 200, body: select(resourceOf(item, store.items), fields) };
}

function versionsOf({ history, blob }: Item): Blob[] {
  return blob ? [...history, blob] : [];
}

function revisionOf({ revisionId, md5, keepForever = false }: Blob): Resource {
  return { id: revisionId, md5Checksum: md5, keepForever };
}

function notForAppData(): Refusal {
  const message = 'Method not supported for files within the Application Data folder.';
  return new Refusal(403, 'notSupportedForAppDataFolderFiles', message);
}
