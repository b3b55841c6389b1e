import type { RemoteFileInfo } from '@cloud-sync/core';
import type { drive_v3 } from '@googleapis/drive';

export const FOLDER_TYPE = 'application/vnd.google-apps.folder';
/** The property that tells a folder which a sync trashed as empty from one that a person trashed. */
export const PRUNED_MARK = 'cloudSyncPruned';
export const ITEM_FIELDS =
  'id,name,mimeType,parents,createdTime,modifiedTime,trashed,explicitlyTrashed,properties,size,sha256Checksum,md5Checksum,headRevisionId';

/** Anything that lies in a Drive folder. */
export interface Item {
  id: string;
  name: string;
  /** Only a `file` has bytes. */
  kind: 'file' | 'folder' | 'shortcut' | 'document';
  /** Empty at the top, and where the parent is hidden from this account. */
  parentId: string;
  createdMs: number;
  modifiedMs: number;
  /** `above`: only through a folder above it. `pruned`: by a sync, as an empty folder. */
  trashed: false | 'itself' | 'above' | 'pruned';
  sizeBytes?: number;
  sha256?: string;
  md5?: string;
  headRevisionId?: string;
  /** Starts with the id, so that a file which a later listing lacks can be asked for. */
  revision: string;
}

/** Reads a file resource, or gives undefined if it is none. */
export function parseItem(file: drive_v3.Schema$File | null | undefined): Item | undefined {
  if (!file?.id || typeof file.name !== 'string' || !file.mimeType) return undefined;
  // Not `version`, which also rises when the content stays.
  const content = file.headRevisionId ?? file.md5Checksum ?? `${file.size}@${file.modifiedTime}`;
  return {
    id: file.id,
    name: file.name,
    kind: kindOf(file.mimeType),
    parentId: file.parents?.[0] ?? '',
    createdMs: Date.parse(file.createdTime ?? '') || 0,
    modifiedMs: Date.parse(file.modifiedTime ?? '') || 0,
    trashed: trashOf(file),
    sizeBytes: file.size ? Number(file.size) : undefined,
    sha256: file.sha256Checksum?.toLowerCase(),
    md5: file.md5Checksum?.toLowerCase(),
    headRevisionId: file.headRevisionId ?? undefined,
    revision: `${file.id}:${content}`,
  };
}

function kindOf(mimeType: string): Item['kind'] {
  if (mimeType === FOLDER_TYPE) return 'folder';
  if (mimeType === 'application/vnd.google-apps.shortcut') return 'shortcut';
  return mimeType.startsWith('application/vnd.google-apps.') ? 'document' : 'file';
}

function trashOf(file: drive_v3.Schema$File): Item['trashed'] {
  if (!file.explicitlyTrashed) return file.trashed ? 'above' : false;
  return file.properties?.[PRUNED_MARK] ? 'pruned' : 'itself';
}

export function infoOf(path: string, file: Item): RemoteFileInfo {
  return {
    path,
    lastModified: new Date(file.modifiedMs),
    sha256: file.sha256 ?? null,
    sizeBytes: file.sizeBytes,
    revision: file.revision,
  };
}

/** The id of the file that a version belongs to, if this adapter described it. */
export function fileIdOf(version: { revision?: string } | null | undefined): string | undefined {
  return /^([\w-]+):/.exec(version?.revision ?? '')?.[1];
}

/** The order among twins. It rests on what never changes, so all devices pick the same one. */
export function oldestFirst(a: Item, b: Item): number {
  return a.createdMs - b.createdMs || (a.id < b.id ? -1 : 1);
}

/** Whether an item lies under exactly this name in one of these folders, outside the trash. */
export function liesIn(item: Item, name: string, folders: readonly Item[]): boolean {
  return !item.trashed && item.name === name && folders.some(({ id }) => id === item.parentId);
}
