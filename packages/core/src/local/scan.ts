import { toLocalError } from '../errors/translate.js';
import type { IgnoreRules } from '../names/ignore-rules.js';
import type { LocalFile } from '../plan/model.js';
import { Sighting } from '../plan/sighting.js';
import { TimeSlicer, type Clock } from '../util/clock.js';
import { forEachConcurrently } from '../util/concurrency.js';
import type { CachedHash, HashCache } from './hash-cache.js';
import { assertUnchanged, hashOfFile } from './reading.js';
import { msUntilStampIsSafe, stampOf } from './stamp.js';
import type { LocalStore, StoreEntry } from './store.js';
import { walk } from './walk.js';

export interface LocalContext {
  store: LocalStore;
  hashes: HashCache;
  clock: Clock;
  signal: AbortSignal;
}

export interface LocalScan {
  sighting: Sighting<LocalFile>;
  folders: string[];
  strays: string[];
  /** How many files were left out because they are still being written. */
  unsettled: number;
}

const PARALLEL_READS = 8;
/** Systems write a file out by themselves within about half of this. */
const WRITE_BACK_MS = 60_000;
/** A tick this short is waited out, so that a file saved just now need not be read again next run. */
const LONGEST_TICK_WAIT_MS = 50;

export interface ScanOptions {
  ignores: IgnoreRules;
  /** A file that does not go unwritten for this long is left for later. */
  settleMs: number;
  /** Throws for a file that could not be sent, before any time goes into hashing it. */
  checkSize: (path: string, sizeBytes: number) => void;
}

/** Finds and hashes the local files. */
export async function scanLocal(
  context: LocalContext & { isDry: boolean },
  { ignores, settleMs, checkSize }: ScanOptions,
): Promise<LocalScan> {
  const { store, hashes, clock, signal } = context;
  const sighting = new Sighting<LocalFile>();
  sighting.side.naming = store.naming;
  const scan: LocalScan = { sighting, folders: [], strays: [], unsettled: 0 };
  const found: CachedHash[] = [];
  const unhashed: Array<[string, StoreEntry]> = [];

  // `status` does not create a missing folder, and takes it for an empty one.
  if (!store.stat('') && context.isDry) return scan;
  await walk(
    store,
    ignores,
    {
      file: (path, entry) => {
        const cached = hashes.find(path, stampOf(entry));
        if (cached) {
          found.push(cached);
          // With the cache's strings, so that the equal ones just made need not be kept.
          sighting.add(localFileOf(cached.path, entry, cached.sha256, true, cached.stamp));
        } else {
          unhashed.push([path, entry]);
        }
      },
      folder: (path) => scan.folders.push(path),
      ignored: (path, kind) => sighting.ignore(path, kind),
      skipped: (path, reason) => sighting.skip(path, reason),
      unreadable: (path, kind, error) => sighting.fail(path, error, kind),
      stray: (path) => scan.strays.push(path),
    },
    new TimeSlicer(clock, signal),
  );
  hashes.keepOnly(found);

  const ageOf = (entry: StoreEntry): number => Math.abs(clock.now() - entry.mtimeMs);
  const youngestMs = unhashed.reduce((least, [, entry]) => Math.min(least, ageOf(entry)), settleMs);
  if (youngestMs < settleMs) await clock.sleep(settleMs - youngestMs, signal);

  await forEachConcurrently(unhashed, PARALLEL_READS, async ([path, entry]) => {
    try {
      checkSize(path, entry.size);
      // Spares reading the whole of a large file that is still growing.
      if (settleMs > 0) assertUnchanged(store, { path, stamp: stampOf(entry) });
      const file = await readLocalFile(context, path, entry);
      hashes.set(file);
      sighting.add(file);
    } catch (error) {
      signal.throwIfAborted();
      const fault = toLocalError(error, `read "${path}"`, path);
      if (settleMs > 0 && fault.code === 'LOCAL_CHANGED') {
        scan.unsettled++;
        sighting.skip(path, 'it is still being written');
      } else {
        hashes.set({ path, stamp: stampOf(entry), sha256: '', stampIsSafe: false });
        sighting.fail(path, fault);
      }
    }
  });
  return scan;
}

/** Hashes a file, provided that it stays as `entry` describes it. */
export async function readLocalFile(
  { store, clock, signal }: LocalContext,
  path: string,
  entry: StoreEntry,
): Promise<LocalFile> {
  const tickLeftMs = msUntilStampIsSafe(entry, clock.now());
  // Timers may fire a little early.
  if (tickLeftMs > 0 && tickLeftMs <= LONGEST_TICK_WAIT_MS)
    await clock.sleep(tickLeftMs + 2, signal);
  const stampIsSafe = msUntilStampIsSafe(entry, clock.now()) === 0;
  // Few programs flush what they save. If a power cut emptied the file once it was the base, that
  // would pass for an edit and replace the good copy on every device.
  const flush = clock.now() - entry.ctimeMs < WRITE_BACK_MS;
  const hash = await hashOfFile(store, { path, sizeBytes: entry.size }, signal, { flush });
  const file = localFileOf(path, entry, hash.digest('hex'), stampIsSafe);
  assertUnchanged(store, file);
  return file;
}

export function localFileOf(
  path: string,
  entry: StoreEntry,
  sha256: string,
  stampIsSafe: boolean,
  stamp = stampOf(entry),
): LocalFile {
  return {
    path,
    sha256,
    sizeBytes: entry.size,
    modifiedMs: Math.round(entry.mtimeMs),
    stamp,
    stampIsSafe,
  };
}
