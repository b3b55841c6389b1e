// What waits for the user or has gone wrong, as results and a watcher's state report it.
import { faultOf } from '../errors/reactions.js';
import { keyOf, unsafePathReason } from '../names/paths.js';
import type { SkippedPath, SyncChange, SyncConflict, SyncFault, SyncFileEntry } from '../types.js';
import { compareText } from '../util/text.js';
import type { Session } from './session.js';

export interface Standing {
  lastSynced: Date | null;
  conflicts: SyncConflict[];
  heldDeletes: SyncChange[];
  skipped: SkippedPath[];
  errors: SyncFault[];
}

interface Version {
  sha256: string | null | undefined;
  modifiedMs: number;
}

const TWIN = 'another name differs from it only in Unicode form. Rename one of them';

export function standingOf(session: Session): Standing {
  const stored = session.stored?.record;
  const record =
    session.pairing?.ledger.record ?? (typeof stored === 'object' ? stored : undefined);
  const { tables, lastSyncedMs = null } = record ?? {};
  const skipped = [...session.rules.warnings, ...session.skips.values()];
  const faults = [...(tables?.faults.values() ?? [])];

  for (const path of session.local.twins()) skipped.push({ path, reason: TWIN });
  for (const node of session.local.obstacles.values()) {
    if (node.kind === 'skipped') skipped.push({ path: node.path, reason: node.reason });
    else faults.push(faultOf(node.error, node.error.path ?? node.path));
  }
  const isIgnored = (path: string): boolean =>
    !unsafePathReason(path) && session.rules.ignores(keyOf(path));
  for (const path of tables?.unusable.keys() ?? []) {
    if (!isIgnored(path)) skipped.push({ path, reason: unsafePathReason(path) ?? TWIN });
  }
  for (const { path, reason, error } of session.pairing?.remote.skipped ?? []) {
    if (isIgnored(path)) continue;
    // An adapter's error need not say which path it is about.
    if (error) faults.push(faultOf(error, error.path ?? path));
    else skipped.push({ path, reason });
  }

  const held = [...(tables?.held ?? [])].filter(([key]) => !session.dormantHolds.has(key));
  const heldDeletes = byPath(held.map(([path, action]) => ({ action, path })));
  const damage = session.pairing?.ledger.damage;
  return {
    lastSynced: lastSyncedMs === null ? null : new Date(lastSyncedMs),
    conflicts: byPath(
      [...(tables?.conflicts ?? [])].map(([key, sides]) => describeConflict({ key, ...sides })),
    ),
    heldDeletes,
    skipped: byPath(skipped.map((entry) => ({ ...entry }))),
    errors: [
      ...(damage ? [faultOf(damage)] : []),
      ...holdFaults(heldDeletes),
      ...byPath(faults.map((fault) => ({ ...fault }))),
    ],
  };
}

export function describeConflict({
  key,
  local,
  remote,
}: {
  key: string;
  local: Version;
  remote: Version;
}): SyncConflict {
  const entryOf = ({ sha256, modifiedMs }: Version): SyncFileEntry => ({
    path: key,
    sha256: sha256 ?? '',
    lastModified: new Date(modifiedMs),
  });
  return { path: key, local: entryOf(local), remote: entryOf(remote) };
}

export function byPath<T extends { path?: string }>(items: T[]): T[] {
  return items.toSorted((a, b) => compareText(a.path ?? '', b.path ?? ''));
}

const HELD_ACTIONS = [
  ['deleteLocal', 'Deleting', 'local'],
  ['deleteRemote', 'Deleting', 'remote'],
  ['download', 'Emptying', 'local'],
  ['upload', 'Emptying', 'remote'],
] as const;

function holdFaults(held: SyncChange[]): SyncFault[] {
  return HELD_ACTIONS.flatMap(([action, doing, side]) => {
    const paths = held.filter((change) => change.action === action).map(({ path }) => path);
    if (paths.length === 0) return [];
    const sample = `"${paths.slice(0, 3).join('", "')}"${paths.length > 3 ? ', …' : ''}`;
    const message = `${doing} ${paths.length} of the ${side} files (${sample}) is held, as it looks like an accident. If it is meant, run again with allowMassDelete; if not, get them back with settleDeletes and the answer 'restore'.`;
    return [{ code: 'MASS_DELETE', message, retryable: false }];
  });
}
