import { faultOf } from '../errors/reactions.js';
import { conflictCopyPath } from '../plan/conflict-copy.js';
import { ManifestDiffer } from '../plan/manifest-differ.js';
import { isUnknown, type Plan, type Side, type Step } from '../plan/model.js';
import type { SyncChange, SyncConflict, SyncFault, SyncResult, SyncStatus } from '../types.js';
import { compareText } from '../util/text.js';
import { ConflictJudge, transferFor } from './conflicts.js';
import type { Observation } from './observe.js';
import type { RunContext } from './run-context.js';

/** What the passes of a run have come to. */
export interface Outcome {
  changes: Array<{ change: SyncChange; sizeBytes: number }>;
  /** By path. A path that failed for good is not tried again in a later pass. */
  failures: Map<string, SyncFault>;
  conflicts: Set<string>;
  unresolved: SyncConflict[];
}

export function changeOf(step: Step): SyncChange {
  const change = { action: step.action, path: step.key };
  return 'fromKey' in step ? { ...change, from: step.fromKey } : change;
}

export function resultOf(
  run: RunContext,
  seen: Observation,
  outcome: Outcome,
  syncedAt: Date,
): SyncResult {
  const done = (...actions: string[]): Outcome['changes'] =>
    outcome.changes.filter(({ change }) => actions.includes(change.action));
  const bytesOf = (action: string): number =>
    done(action).reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  const errors = [...faultsSeen(run, seen), ...byPath([...outcome.failures.values()])];
  return {
    success: errors.length === 0 && outcome.unresolved.length === 0,
    filesUploaded: done('upload').length,
    filesDownloaded: done('download').length,
    filesDeleted: done('deleteLocal', 'deleteRemote').length,
    filesMoved: done('moveLocal', 'moveRemote').length,
    bytesUploaded: bytesOf('upload'),
    bytesDownloaded: bytesOf('download'),
    conflicts: outcome.conflicts.size,
    unresolvedConflicts: outcome.unresolved,
    changes: byPath(outcome.changes.map(({ change }) => change)),
    skipped: byPath(seen.skipped),
    errors,
    syncedAt,
  };
}

export function statusOf(run: RunContext, seen: Observation): SyncStatus {
  const { local, remote } = seen.sides;
  const { lastSyncedMs } = run.ledger.record;
  const visible = <File>(side: Side<File>, other: Side<unknown>): Map<string, File> =>
    new Map([...side.files].filter(([key]) => !isUnknown(other, key)));
  const differences = new ManifestDiffer().diff(
    { files: visible(local, remote) },
    { files: visible(remote, local) },
  );
  return {
    lastSynced: lastSyncedMs === null ? null : new Date(lastSyncedMs),
    localFiles: local.files.size,
    remoteFiles: remote.files.size,
    plan: byPath([...seen.plan.stages.flat().map(changeOf), ...foreseenConflicts(run, seen)]),
    heldDeletes: byPath(seen.plan.held.map(changeOf)),
    pendingChanges: differences.hasChanges ? differences : null,
    skipped: byPath(seen.skipped),
    errors: faultsSeen(run, seen),
  };
}

function foreseenConflicts({ settings }: RunContext, { plan }: Observation): SyncChange[] {
  const judge = new ConflictJudge(settings.onConflict);
  return plan.conflicts.flatMap((conflict): SyncChange[] => {
    const resolution = judge.foresee(conflict) ?? 'skip';
    if (resolution === 'skip') return [{ action: 'conflict', path: conflict.key }];
    const change = { ...changeOf(transferFor(conflict, resolution)), resolution };
    if (resolution !== 'keepBoth') return [change];
    return [
      change,
      { action: 'upload', path: conflictCopyPath(conflict.key, conflict.local.sha256) },
    ];
  });
}

function faultsSeen({ ledger }: RunContext, { faults, plan }: Observation): SyncFault[] {
  const damage = ledger.damage ? [faultOf(ledger.damage)] : [];
  return [...damage, ...massDeleteFaults(plan), ...byPath(faults.map((error) => faultOf(error)))];
}

function massDeleteFaults({ held }: Plan): SyncFault[] {
  return (['deleteLocal', 'deleteRemote'] as const).flatMap((action) => {
    const paths = held.filter((removal) => removal.action === action).map(({ key }) => `"${key}"`);
    if (paths.length === 0) return [];
    const side = action === 'deleteLocal' ? 'local' : 'remote';
    const sample = paths.slice(0, 3).join(', ') + (paths.length > 3 ? ', …' : '');
    const message = `Deleting ${paths.length} of the ${side} files (${sample}) is held, as it looks like an accident. If it is meant, run again with allowMassDelete: true; if not, run with deletes: 'never' to restore them.`;
    return [{ code: 'MASS_DELETE', message, retryable: false }];
  });
}

function byPath<T extends { path?: string }>(items: T[]): T[] {
  return items.toSorted((a, b) => compareText(a.path ?? '', b.path ?? ''));
}
