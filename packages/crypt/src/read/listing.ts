import type { ListOptions, RemoteFileInfo } from '@cloud-sync/core';
import { keyReplaced } from '../auth/key-ring.js';
import { KEY_FILE } from '../format/layout.js';
import { Notes } from '../service/notes.js';
import type { Remote } from '../tree/remote.js';
import { Survey } from './survey.js';

export async function listFiles(
  { adapter, ring, nameFiles }: Remote,
  options: ListOptions,
): Promise<Map<string, RemoteFileInfo>> {
  const survey = new Survey(adapter, options);
  const listing = await adapter.listFiles(survey.optionsFor(await ring.forReading(options)));
  const keyFile = listing.get(KEY_FILE);
  const keys = ring.isCurrent(keyFile) ? ring.keys : await ring.confirm(options, keyFile);
  if (!keys) return new Map();
  if (!survey.fits(keys)) throw keyReplaced();

  new Notes(options.state, 'name').keepOnly(await survey.learn(keys, [...listing.keys()]));
  for (const [stored] of survey.strays.entries())
    if (!listing.has(stored)) survey.strays.delete(stored);
  const files = await survey.reveal<never>(keys, listing);
  survey.report(keys);
  survey.hashes.prune(options.known);
  await nameFiles.review(keys.paths, listing, options);
  return files;
}
