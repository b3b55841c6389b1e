import { conflictCopyPath } from '../plan/conflict-copy.js';
import { ManifestDiffer } from '../plan/manifest-differ.js';
import { isUnknown, type Side } from '../plan/model.js';
import { byPath, standingOf } from '../session/standing.js';
import type { SyncChange, SyncResult, SyncStatus } from '../types.js';
import { foresee, transferFor } from './apply/conflicts.js';
import { changeOf, type Done, type StepRunner } from './apply/step-runner.js';
import type { PlannedPass } from './plan-pass.js';
import type { Run } from './run.js';

export function resultOf(
  { session, store, clock, ledger, request }: Run,
  runner: StepRunner,
): SyncResult {
  const done = (...actions: string[]): Done[] =>
    runner.done.filter(({ change }) => actions.includes(change.action));
  const bytesOf = (action: string): number =>
    done(action).reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  const { conflicts, heldDeletes, skipped, errors } = standingOf(session);
  const changes = runner.done.map(({ change: { keptAt, ...change } }) =>
    // A later step of the same run may have needed its room in the trash.
    keptAt !== undefined && isThere(store, keptAt) ? { ...change, keptAt } : change,
  );
  return {
    success: errors.length === 0 && conflicts.length === 0,
    filesUploaded: done('upload').length,
    filesDownloaded: done('download').length,
    filesDeleted: done('deleteLocal', 'deleteRemote').length,
    filesMoved: done('moveLocal', 'moveRemote').length,
    bytesUploaded: bytesOf('upload'),
    bytesDownloaded: bytesOf('download'),
    conflicts: new Set([...runner.conflicts, ...conflicts.map(({ path }) => path)]).size,
    unresolvedConflicts: conflicts,
    changes: byPath(changes),
    heldDeletes,
    skipped,
    errors,
    syncedAt: new Date((request.only ? null : ledger.record.lastSyncedMs) ?? clock.now()),
  };
}

export function statusOf(run: Run, pass: PlannedPass): SyncStatus {
  const { sides, plan, scope } = pass;
  const { local, remote } = sides;
  const takingPart = <File>(side: Side<File>): Array<[string, File]> =>
    [...side.files].filter(([key]) => scope.has(key));
  const visible = <File>(side: Side<File>): Map<string, File> =>
    new Map(takingPart(side).filter(([key]) => !isUnknown(local, key) && !isUnknown(remote, key)));
  const differences = new ManifestDiffer().diff<{
    files: Map<string, { sha256: string | null | undefined }>;
  }>({ files: visible(local) }, { files: visible(remote) });
  const { lastSynced, heldDeletes, skipped, errors } = standingOf(run.session);
  return {
    lastSynced,
    localFiles: takingPart(local).length,
    remoteFiles: takingPart(remote).length,
    plan: byPath([...plan.stages.flat().map(changeOf), ...foreseenConflicts(run, pass)]),
    heldDeletes,
    pendingChanges: differences.hasChanges ? differences : null,
    skipped,
    errors,
  };
}

function foreseenConflicts({ settings, merges }: Run, { plan }: PlannedPass): SyncChange[] {
  return plan.conflicts.flatMap((conflict): SyncChange[] => {
    // Only the content would show whether a merge succeeds.
    const resolution =
      (merges(conflict.key) ? undefined : foresee(settings.onConflict, conflict)) ?? 'skip';
    if (resolution === 'skip') return [{ action: 'conflict', path: conflict.key }];
    const change = { ...changeOf(transferFor(conflict, resolution)), resolution };
    if (resolution !== 'keepBoth') return [change];
    return [
      change,
      { action: 'upload', path: conflictCopyPath(conflict.key, conflict.local.sha256) },
    ];
  });
}

function isThere(store: Run['store'], path: string): boolean {
  try {
    return store.stat(path) !== null;
  } catch {
    return true;
  }
}
