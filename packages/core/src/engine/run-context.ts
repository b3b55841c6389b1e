import type { StorageAdapter } from '../adapter/contract.js';
import { LocalEditor } from '../local/editor.js';
import { HashCache } from '../local/hash-cache.js';
import type { LocalStore } from '../local/store.js';
import type { Removal } from '../plan/model.js';
import type { TransferContext } from '../remote/context.js';
import { Fetcher } from '../remote/fetcher.js';
import { Requester } from '../remote/requester.js';
import { Traffic } from '../remote/traffic.js';
import { Ledger, readState } from '../state/ledger.js';
import { sha256Of } from '../util/bytes.js';
import { Breather, type Clock } from '../util/clock.js';
import type { Settings } from './options.js';
import { OutageWatch } from './outage-watch.js';

/** What the phases of one run share. */
export interface RunContext extends TransferContext {
  settings: Settings;
  ledger: Ledger;
  editor: LocalEditor;
  fetcher: Fetcher;
  outages: OutageWatch;
  /** The deletes that the guard has let through so far, since it judges a run as a whole. */
  passedDeletes: Removal[];
  /** True for `status`, which writes nothing on either side. */
  isDry: boolean;
}

export interface RunParts {
  store: LocalStore;
  adapter: StorageAdapter;
  clock: Clock;
}

/** Reads the folder's state and finds out which remote it faces. It changes nothing locally. */
export async function openRun(
  parts: RunParts,
  settings: Settings,
  signal: AbortSignal,
  isDry: boolean,
): Promise<RunContext> {
  const { store, adapter, clock } = parts;
  const breather = new Breather(clock, signal);
  // First of all, so that a manifest from a newer release stops the run before it does anything.
  const stored = await readState(store, breather);

  const requester = new Requester(settings, clock, signal);
  const hashes = new HashCache();
  const [remote, cache] = await Promise.allSettled([
    reachRemote(adapter, requester, isDry),
    settings.rehash ? undefined : hashes.load(store, breather),
  ]);
  if (remote.status === 'rejected') throw remote.reason;
  if (cache.status === 'rejected') throw cache.reason;

  const traffic = new Traffic(clock, settings.bytesPerSecond);
  const transfers = { ...parts, signal, hashes, remoteId: remote.value, requester, traffic };
  const editor = new LocalEditor(transfers);
  const flushData = (): Promise<void> => editor.folders.flush();
  const ledger = await Ledger.open(
    { store, remoteId: remote.value, now: clock.now(), flushData },
    stored,
    breather,
  );
  return {
    ...transfers,
    settings,
    ledger,
    editor,
    fetcher: new Fetcher(transfers),
    outages: new OutageWatch(),
    passedDeletes: [],
    isDry,
  };
}

/** Gives the remote's id, hashed: it may name an account, and it has to serve as a file name. */
async function reachRemote(
  adapter: StorageAdapter,
  requester: Requester,
  isDry: boolean,
): Promise<string> {
  const request = { doing: 'reach the remote folder' };
  if (!isDry) await requester.call(request, (options) => adapter.ensureFolder(options));
  const { id = '' } = adapter;
  const text =
    typeof id === 'function'
      ? await requester.call(request, (options) => id.call(adapter, options))
      : id;
  return sha256Of(String(text)).slice(0, 24);
}
