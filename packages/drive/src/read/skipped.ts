import type { ListOptions } from '@cloud-sync/core';
import { limitedAccess } from '../service/errors.js';
import type { Catalog, HiddenPath } from '../tree/catalog.js';

const REASONS = {
  document: 'a Google document has no bytes to sync',
  shortcut: 'Drive shortcuts are not followed',
  twin: 'Drive holds several files of this name and only one syncs; rename or delete the others',
};
const LIMITED = 'this account has limited access to the folder on Drive';
const HIDDEN: Readonly<Record<HiddenPath['cause'], string>> = {
  slash: 'its name on Drive holds a slash; rename it there',
  movedToSlash: 'it was moved on Drive to a name that holds a slash',
  limited: LIMITED,
  turnedLimited: LIMITED,
};

/** Brings the catalog's list of what does not sync up to date for these paths. */
export function noteSkipped(catalog: Catalog, paths: Iterable<string>): void {
  const skipped = new Map(catalog.note('skipped'));
  for (const path of paths) {
    const kinds = catalog.at(path).map(({ kind }) => kind);
    const native = kinds.find((kind) => kind === 'document' || kind === 'shortcut');
    if (kinds.filter((kind) => kind === 'file').length > 1) skipped.set(path, REASONS.twin);
    else if (native) skipped.set(path, REASONS[native]);
    else skipped.delete(path);
  }
  catalog.setNote('skipped', skipped.size > 0 ? [...skipped] : undefined);
}

/** Tells the caller of everything that does not sync now. */
export function reportSkipped(catalog: Catalog, { onSkipped }: ListOptions): void {
  for (const [path, reason] of catalog.note('skipped') ?? []) {
    // Under its own path, the report would block the folder of the same name.
    const isBesideFolder = catalog.foldersAt(path).length > 0;
    onSkipped?.({ path: isBesideFolder ? `${path} (not the folder)` : path, reason });
  }
  for (const { path, cause } of catalog.note('hidden') ?? []) {
    const fault = cause === 'turnedLimited' && { error: limitedAccess(path) };
    onSkipped?.({ path, reason: HIDDEN[cause], ...fault });
  }
}
