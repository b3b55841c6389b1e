import { shared } from '../util/text.js';
import type { ListOptions, RemoteFileInfo } from './contract.js';

/**
 * Has a listing's entry use the equal strings that `known` holds already. Those of an
 * unchanged file are nearly half of its entry, and a watcher without a feed lists at every poll.
 */
export function listedFile<Info extends RemoteFileInfo & { path: string }>(
  info: Info,
  known: ListOptions['known'],
): Info {
  const before = known?.get(info.path);
  info.path = shared(info.path, before?.path);
  info.revision &&= shared(info.revision, before?.revision);
  return info;
}
