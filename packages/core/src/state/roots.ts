import * as z from 'zod/mini';
import type { LocalStore } from '../local/store.js';
import { readWhole, writeWhole } from '../local/store-files.js';
import { ROOTS_FILE } from '../names/layout.js';
import { parseJson } from '../util/json.js';
import { decodeText } from '../util/text.js';
import { Table } from './table.js';

const rootsSchema = z.array(z.tuple([z.string(), z.string()]));

/** Lends what adapters have noted about where their remote folders are, and stores what they add. */
export async function withRoots<T>(
  store: LocalStore,
  isDry: boolean,
  use: (roots: Table<string>) => Promise<T>,
): Promise<T> {
  const roots = new Table<string>();
  const bytes = await readWhole(store, ROOTS_FILE);
  const stored = bytes && rootsSchema.safeParse(parseJson(decodeText(bytes))).data;
  for (const [key, value] of stored ?? []) roots.set(key, value);
  roots.takeChanges();
  try {
    return await use(roots);
  } finally {
    // Also after a fault: a folder that was made must be found again.
    if (roots.hasChanges && !isDry)
      await writeWhole(store, ROOTS_FILE, [JSON.stringify([...roots])]);
  }
}
