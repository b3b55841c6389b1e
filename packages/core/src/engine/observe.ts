import { remoteChanged } from '../adapter/expected.js';
import { stopsRun } from '../errors/reactions.js';
import type { SyncError } from '../errors/sync-error.js';
import { toLocalError } from '../errors/translate.js';
import { type LocalScan, scanLocal } from '../local/scan.js';
import { readIgnoreRules } from '../local/walk.js';
import type { IgnoreRules } from '../names/ignore-rules.js';
import type { Policy } from '../plan/decide.js';
import { filesNeedingHash } from '../plan/hash-needs.js';
import type { Plan, RemoteFile, Sides } from '../plan/model.js';
import { planSync } from '../plan/planner.js';
import { judgeIntents, lapsedHolds } from '../plan/recovery.js';
import type { Sighting } from '../plan/sighting.js';
import { KnownFiles } from '../remote/known-files.js';
import { fetchListing, remoteFileOf, sightRemote } from '../remote/listing.js';
import { assertUploadable } from '../remote/size-limits.js';
import type { SkippedPath } from '../types.js';
import { AbortScope } from '../util/abort.js';
import { TimeSlicer } from '../util/clock.js';
import { forEachConcurrently } from '../util/concurrency.js';
import type { RunContext } from './run-context.js';

export interface ObserveHints {
  /** Takes the remote to be as the base has it. Safe, since every write checks what it replaces. */
  assumeRemoteUnchanged?: boolean;
  /** Leaves out files that were written within this long. */
  settleMs?: number;
}

export interface Observation {
  sides: Sides;
  scan: LocalScan;
  plan: Plan;
  ignores: IgnoreRules;
  skipped: SkippedPath[];
  faults: SyncError[];
}

/** Looks at both sides, brings the base in memory up to date with what they show, and plans. */
export async function observeAndPlan(
  run: RunContext,
  hints: ObserveHints = {},
): Promise<Observation> {
  const { adapter, ledger, settings } = run;
  const ignores = await readIgnoreRules(run.store, settings.ignore);
  const [scan, remote] = await lookAtBothSides(run, ignores, hints);
  remote.side.naming = adapter.naming ?? {};
  const sides = { local: scan.sighting.side, remote: remote.side };
  const { direction } = settings;
  const deletes = ledger.isMergeOnly && settings.deletes === 'mirror' ? 'never' : settings.deletes;
  await learnRemoteHashes(run, sides, remote, { direction, deletes });

  const { record } = ledger;
  for (const [key, base] of judgeIntents(record.intents, sides, ignores)) {
    // A run that died right after a delete or a move has left the emptied folders behind.
    if (base === null && record.intents.get(key)?.side === 'local' && !run.isDry)
      run.editor.folders.prune(key);
    record.intents.delete(key);
    // What a dead run renamed can be seen, yet not be safe from a power cut.
    run.editor.folders.touch(sides.local.files.get(key)?.path ?? key);
    if (base === undefined) ledger.markDirty();
    else ledger.note(key, base);
  }
  for (const key of lapsedHolds(record.heldDeletes, sides, ignores)) {
    record.heldDeletes.delete(key);
    ledger.markDirty();
  }
  // Planning is the longest stretch that can't be cut, so it gets a turn of the event loop to itself.
  await run.clock.sleep(0, run.signal);
  const plan = planSync(record.files, sides, {
    direction,
    deletes,
    allowMassDelete: settings.allowMassDelete,
    heldBefore: record.heldDeletes,
    passedBefore: run.passedDeletes,
    remoteCanMove: adapter.moveFile !== undefined,
    ignores,
  });
  run.passedDeletes = run.passedDeletes.concat(plan.passed);
  return {
    sides,
    scan,
    plan,
    ignores,
    skipped: [...scan.sighting.skipped, ...remote.skipped, ...plan.skipped],
    faults: [...scan.sighting.faults, ...remote.faults],
  };
}

/** Scans while listing. If the listing fails, the scan is stopped rather than awaited to its end. */
async function lookAtBothSides(
  run: RunContext,
  ignores: IgnoreRules,
  hints: ObserveHints,
): Promise<[LocalScan, Sighting<RemoteFile>]> {
  const scope = new AbortScope(run.signal);
  const stopBoth = (error: unknown): never => {
    scope.abort(error);
    throw error;
  };
  const listing = listRemote(run, ignores, hints, scope.signal).catch(stopBoth);
  const scanning = scanLocal(
    { ...run, signal: scope.signal },
    {
      ignores,
      settleMs: hints.settleMs ?? 0,
      checkSize: (path, sizeBytes) => {
        if (run.settings.direction !== 'pull') assertUploadable(run.adapter, path, sizeBytes);
      },
    },
  ).catch(stopBoth);
  await Promise.allSettled([scanning, listing]);
  scope.close();
  scope.signal.throwIfAborted();
  return [await scanning, await listing];
}

async function listRemote(
  run: RunContext,
  ignores: IgnoreRules,
  hints: ObserveHints,
  signal: AbortSignal,
): Promise<Sighting<RemoteFile>> {
  const { files, intents, owner } = run.ledger.record;
  const known = new KnownFiles(files);
  const mayAssume =
    hints.assumeRemoteUnchanged &&
    // A pull would move and delete local files on the strength of a remote that nobody looked at.
    run.settings.direction !== 'pull' &&
    owner &&
    intents.size === 0 &&
    [...files.values()].every(({ origin }) => !origin);
  const listing = mayAssume
    ? { files: known, skipped: [] }
    : await fetchListing(run.adapter, run.requests, { known, readOnly: run.isDry }, signal);
  return sightRemote(listing, ignores, new TimeSlicer(run.clock, signal));
}

/** Fills in hashes: from memory while the revision is unchanged, else from the remote, if needed. */
async function learnRemoteHashes(
  run: RunContext,
  sides: Sides,
  remote: Sighting<RemoteFile>,
  policy: Policy,
): Promise<void> {
  const { record } = run.ledger;
  const remembered = record.remoteHashes;
  record.remoteHashes = new Map();
  for (const [key, file] of sides.remote.files) {
    if (file.sha256 || !file.revision) continue;
    const base = record.files.get(key);
    const earlier = remembered.get(key);
    if (base?.revision === file.revision && (file.sizeBytes ?? base.sizeBytes) === base.sizeBytes) {
      file.sha256 = base.sha256;
    } else if (earlier?.revision === file.revision) {
      file.sha256 = earlier.sha256;
      file.modifiedMs = earlier.modifiedMs;
      record.remoteHashes.set(key, earlier);
    }
  }

  const needed = filesNeedingHash(record.files, sides, policy, (key) => record.intents.has(key));
  await forEachConcurrently(needed, run.settings.concurrency, async ([key, listed]) => {
    try {
      const file = await lookUpHash(run, sides, key, listed);
      const { revision, sha256, modifiedMs } = file;
      sides.remote.files.set(key, file);
      if (revision && sha256) record.remoteHashes.set(key, { revision, sha256, modifiedMs });
    } catch (thrown) {
      run.signal.throwIfAborted();
      const error = toLocalError(thrown, `hash "${listed.path}"`, key);
      if (stopsRun(error)) throw error;
      run.outages.count(error);
      remote.fail(listed.path, error);
      return;
    }
    run.outages.reset();
  });
  if (needed.length > 0) run.ledger.markDirty();
}

async function lookUpHash(
  run: RunContext,
  sides: Sides,
  key: string,
  listed: RemoteFile,
): Promise<RemoteFile> {
  const { adapter, requests, downloader, settings } = run;
  const { path } = listed;
  let file = listed;
  if (listed.sha256 === undefined && adapter.statFile) {
    const request = { doing: `look up "${path}"`, path, takesSlot: true };
    const info = await requests.call(request, async (options) => adapter.statFile?.(path, options));
    if (!info) throw remoteChanged(path);
    file = remoteFileOf(path, info);
    // Some tools rewrite a file and keep its metadata. Believing that hash would hide their edit.
    const twin = [run.ledger.record.files.get(key), sides.local.files.get(key)].find(
      (known) => known?.sha256 === file.sha256,
    );
    if (twin?.sizeBytes !== undefined && (file.sizeBytes ?? twin.sizeBytes) !== twin.sizeBytes)
      file.sha256 = null;
  }
  if (file.sha256) return file;
  if (run.isDry || settings.direction === 'push') return downloader.hash(file);
  return downloader.hashAndKeep(file, (sha256) => sha256 !== sides.local.files.get(key)?.sha256);
}
