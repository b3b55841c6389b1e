import type { StorageAdapter } from '../adapter/contract.js';
import { LocalWriter } from '../local/local-writer.js';
import { HashCache } from '../local/hash-cache.js';
import type { LocalStore } from '../local/store.js';
import type { Removal } from '../plan/model.js';
import type { TransferContext } from '../remote/context.js';
import { Downloader } from '../remote/downloader.js';
import { RequestRunner } from '../remote/request-runner.js';
import { Traffic } from '../remote/traffic.js';
import { Ledger, readState } from '../state/ledger.js';
import { sha256Of } from '../util/bytes.js';
import { TimeSlicer, type Clock } from '../util/clock.js';
import type { Settings } from './options.js';
import { OutageWatch } from './outage-watch.js';

/** What the phases of one run share. */
export interface RunContext extends TransferContext {
  settings: Settings;
  ledger: Ledger;
  editor: LocalWriter;
  downloader: Downloader;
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
  const slicer = new TimeSlicer(clock, signal);
  // First of all, so that a manifest from a newer release stops the run before it does anything.
  const stored = await readState(store, slicer);

  const requests = new RequestRunner(settings, clock, signal);
  const hashes = new HashCache();
  const [remote, cache] = await Promise.allSettled([
    reachRemote(adapter, requests, isDry),
    settings.rehash ? undefined : hashes.load(store, slicer),
  ]);
  if (remote.status === 'rejected') throw remote.reason;
  if (cache.status === 'rejected') throw cache.reason;

  const traffic = new Traffic(clock, settings.bytesPerSecond);
  const transfers = { ...parts, signal, hashes, remoteId: remote.value, requests, traffic };
  const editor = new LocalWriter(transfers);
  const flushData = (): Promise<void> => editor.folders.flush();
  const ledger = await Ledger.open(
    { store, remoteId: remote.value, now: clock.now(), flushData },
    stored,
    slicer,
  );
  return {
    ...transfers,
    settings,
    ledger,
    editor,
    downloader: new Downloader(transfers),
    outages: new OutageWatch(),
    passedDeletes: [],
    isDry,
  };
}

/** Gives the remote's id, hashed: it may name an account, and it has to serve as a file name. */
async function reachRemote(
  adapter: StorageAdapter,
  requests: RequestRunner,
  isDry: boolean,
): Promise<string> {
  const request = { doing: 'reach the remote folder' };
  if (!isDry) await requests.call(request, (options) => adapter.ensureFolder(options));
  const { id = '' } = adapter;
  const text =
    typeof id === 'function'
      ? await requests.call(request, (options) => id.call(adapter, options))
      : id;
  return sha256Of(String(text)).slice(0, 24);
}
