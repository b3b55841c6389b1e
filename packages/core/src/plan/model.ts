import type { NamingRules } from '../adapter/contract.js';
import type { SkippedPath } from '../types.js';

// Every map here is keyed by `keyOf(path)`; a file's own `path` is how its side spells it.

export interface LocalFile {
  path: string;
  sha256: string;
  sizeBytes: number;
  modifiedMs: number;
  stamp: string;
  /** False if the file could have changed again without changing its stamp. */
  stampIsSafe: boolean;
  /** Set on a file that is written without pause: the hash is that of its first `sizeBytes`. */
  isGrowing?: boolean;
}

export interface RemoteFile {
  path: string;
  /** Null if the service has none; undefined if nobody has asked. */
  sha256: string | null | undefined;
  sizeBytes: number | undefined;
  modifiedMs: number;
  revision: string | undefined;
  nativeHash?: string;
}

/** The content that both sides last had in common. */
export interface BaseFile {
  /** The path that the entry was stored under. It serves only to share that string: see `shared`. */
  storedAs?: string;
  sha256: string;
  modifiedMs: number;
  sizeBytes?: number;
  revision?: string;
  nativeHash?: string;
  /** The remote's spelling, where it is not the key. */
  remotePath?: string;
  /**
   * Set on an entry that proves less. `dart`: a mere scan of the local folder, so the remote may
   * never have had the file. `copy`: recorded in another folder, so this one may never have had it.
   * `unseen`: the path was out of sight for a time, in which either side may have dropped it.
   */
  origin?: 'dart' | 'copy' | 'unseen';
}

/** A write that was about to be made: `side` would then hold `sha256`, or no file if that is null. */
export interface Intent {
  side: SideName;
  sha256: string | null;
  /** For a merge: the remote version that the written content builds on, which is then the base. */
  buildsOn?: BaseFile;
}

export type SideName = 'local' | 'remote';

/** What a run saw on one side. */
export interface Side<File> {
  /** The files that take part. */
  files: Map<string, File>;
  /** Paths at and beneath which a file that is not in `files` may exist all the same. */
  unknown: Set<string>;
  /** Keys that are unknown, as when several files share one, while what lies beneath them is not. */
  unclear: Set<string>;
  /** What takes no part but holds a name: ignored files, links, unreadable folders. */
  bystanders: Map<string, 'file' | 'folder'>;
  naming: NamingRules;
}

export interface Sides {
  local: Side<LocalFile>;
  remote: Side<RemoteFile>;
}

export interface Upload {
  action: 'upload';
  key: string;
  local: LocalFile;
  remote: RemoteFile | undefined;
  /** The path to write, as the remote spells it. */
  to: string;
  /** Whether the remote version comes down into the trash first. */
  keepReplaced: boolean;
}

export interface Download {
  action: 'download';
  key: string;
  local: LocalFile | undefined;
  remote: RemoteFile;
  /** The path to write, as the local folder spells it. */
  to: string;
  /** Whether the local version was never synced, so that the trash keeps it whatever its size. */
  keepReplaced: boolean;
}

export interface DeleteLocal {
  action: 'deleteLocal';
  key: string;
  local: LocalFile;
}

export interface DeleteRemote {
  action: 'deleteRemote';
  key: string;
  remote: RemoteFile;
}

export interface Move<Action> {
  action: Action;
  key: string;
  fromKey: string;
  /** On the side that moves, the file at `fromKey`; on the other, the file at `key`. */
  local: LocalFile;
  remote: RemoteFile;
  to: string;
}

export interface Conflict {
  key: string;
  local: LocalFile;
  remote: RemoteFile;
}

export type Transfer = Upload | Download;
export type Removal = DeleteLocal | DeleteRemote;
/** What the guard watches: a removal, or a transfer that empties a file. */
export type Loss = Transfer | Removal;
export type Step = Transfer | Removal | Move<'moveLocal'> | Move<'moveRemote'>;

export interface Plan {
  /** What the base should say, where the sides already agree; null where both lack the file. */
  agreed: Map<string, BaseFile | null>;
  /** Steps in three stages. Those of one stage may run in any order. */
  stages: [clearing: Step[], main: Step[], closing: Step[]];
  /** Steps whose name is free only if the whole clearing stage succeeded. */
  needsClearing: Set<Step>;
  /** Removals that are half of a rename, with the key whose transfer must succeed first. */
  needsTransfer: Map<Step, string>;
  conflicts: Conflict[];
  /** Each removal whose content comes back under another name, with the transfer that brings it. */
  renames: Map<Removal, Transfer>;
  held: Loss[];
  /** The losses that the guard let through unapproved. */
  passed: Loss[];
  /** The losses that wait for the end of a burst. */
  postponed: Loss[];
  /** Whether a path that could not be decided looks like a loss. */
  delaysLosses: boolean;
  skipped: SkippedPath[];
}

export function sideChangedBy({ action }: Step): SideName {
  return action === 'download' || action === 'deleteLocal' || action === 'moveLocal'
    ? 'local'
    : 'remote';
}

/** The local files that a plan may make the base as they are, without writing them. */
export function* localPathsToRecord(plan: Plan, local: Side<LocalFile>): Generator<string> {
  for (const key of plan.agreed.keys()) {
    const file = local.files.get(key);
    if (file) yield file.path;
  }
  for (const conflict of plan.conflicts) yield conflict.local.path;
  for (const step of plan.stages.flat()) {
    if (step.action === 'upload' || step.action === 'moveRemote') yield step.local.path;
  }
}

export function emptySide<File>(naming: NamingRules = {}): Side<File> {
  return {
    files: new Map(),
    unknown: new Set(),
    unclear: new Set(),
    bystanders: new Map(),
    naming,
  };
}

/** Whether a side's lack of a file proves nothing. */
export function isUnknown(side: Side<unknown>, key: string): boolean {
  return side.unclear.has(key) || isOutOfView(side, key);
}

/** Whether a path lies where a side could not be listed. */
export function isOutOfView(side: Side<unknown>, key: string): boolean {
  if (side.unknown.size === 0 || side.files.has(key)) return false;
  for (let end = key.length; end > 0; end = key.lastIndexOf('/', end - 1)) {
    if (side.unknown.has(key.slice(0, end))) return true;
  }
  return side.unknown.has('');
}

/** The base entry for content that both sides now have. */
export function baseOf(key: string, local: LocalFile, remote: RemoteFile): BaseFile {
  return {
    sha256: local.sha256,
    modifiedMs: local.modifiedMs,
    sizeBytes: local.sizeBytes,
    revision: remote.revision,
    nativeHash: remote.nativeHash,
    remotePath: remote.path === key ? undefined : remote.path,
  };
}

export function isRemoval(step: Step): step is Removal {
  return step.action === 'deleteLocal' || step.action === 'deleteRemote';
}

/** The remote file that a base entry describes. */
export function remoteOfBase(key: string, base: BaseFile): RemoteFile {
  const { sha256, sizeBytes, modifiedMs, revision, nativeHash, remotePath = key } = base;
  return { path: remotePath, sha256, sizeBytes, modifiedMs, revision, nativeHash };
}

/** Whether a base entry says all that is known of a remote file. */
export function describes(key: string, base: BaseFile | undefined, remote: RemoteFile): boolean {
  return (
    base !== undefined &&
    base.origin !== 'dart' &&
    base.sha256 === remote.sha256 &&
    base.revision === remote.revision &&
    base.nativeHash === (remote.nativeHash ?? base.nativeHash) &&
    base.sizeBytes === (remote.sizeBytes ?? base.sizeBytes) &&
    (base.remotePath ?? key) === remote.path
  );
}
