import type { StorageAdapter } from '../adapter/contract.js';
import { DiskStore } from '../disk/disk-store.js';
import { foldsCase } from '../disk/folders.js';
import { withLock } from '../disk/lock.js';
import { SyncEngine } from '../engine/sync-engine.js';
import { toLocalError } from '../errors/translate.js';
import type { RunOptions } from '../types.js';
import { KeyedQueue, untilAborted } from '../util/concurrency.js';
import { findRoot, makeStateFolder, missingRoot } from './local-root.js';

/** Only keeps calls in order. The lock is what keeps them apart, also across copies of this module. */
const turns = new KeyedQueue();

/**
 * Gives `use` an engine over the real folder, once it is this call's turn. `write` creates a
 * missing folder; `rewrite` takes it for a disk that was unplugged, and refuses.
 */
export async function withEngine<T>(
  adapter: StorageAdapter,
  localPath: string,
  { direction, signal }: RunOptions,
  access: 'read' | 'write' | 'rewrite',
  use: (engine: SyncEngine) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  let hasBegun = false;
  const open = async (root: string): Promise<T> =>
    use(new SyncEngine({ store: new DiskStore(root, await foldsCase(root)), adapter }));
  const turn = turns.run(localPath, async () => {
    signal?.throwIfAborted();
    hasBegun = true;
    const root = await findRoot(localPath);
    if (!root.exists && (direction === 'push' || access === 'rewrite'))
      throw missingRoot(localPath);
    await adapter.checkLocalPath?.(root.path);
    if (access === 'read') return open(root.path);
    return withLock(await makeStateFolder(root.path), () => open(root.path), { signal });
  });
  try {
    // A call that is still queued is cancelled at once; one that has begun first winds down.
    return await untilAborted(turn, signal).catch((error: unknown) =>
      hasBegun ? turn : Promise.reject(error),
    );
  } catch (error) {
    signal?.throwIfAborted();
    throw toLocalError(error, `sync "${localPath}"`);
  }
}
