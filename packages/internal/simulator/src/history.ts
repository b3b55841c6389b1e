import type { ConflictStrategy, RunOptions } from '@cloud-sync/core';

/** All that happens in one simulation. It is plain data, so it can be shrunk, stored and replayed. */
export interface History {
  devices: DeviceSetup[];
  remote: RemoteSetup;
  events: HistoryEvent[];
  /** Whether the closing rounds approve held deletes. */
  approves: boolean;
}

export interface DeviceSetup {
  /** `apfs` and `hfs` ignore case and Unicode form, and `hfs` stores NFD. `windows` ignores case. */
  disk: 'linux' | 'apfs' | 'hfs' | 'windows';
  /** The step of the disk's timestamps. */
  tickMs: number;
  skewMs: number;
  strategy: ConflictStrategy | 'callback';
  concurrency: number;
  /** Whether the folder `d` is another mount, which no rename enters or leaves. */
  hasMount?: boolean;
}

export type Capability =
  | 'sha256'
  | 'revision'
  | 'size'
  /** Has an id, so a device may alternate between two such remotes. */
  | 'id'
  | 'stat'
  | 'conditions'
  | 'streams'
  | 'move'
  /** Leaves hashes out of listings, as S3 does. */
  | 'lazyHashes'
  | 'foldsCase'
  /** Has real folders, so a file and a folder can't share a name. */
  | 'folders';

export type RemoteSetup = Capability[];

export type FaultKind =
  | 'kill'
  | 'powerCut'
  | 'cancel'
  | 'failedRequest'
  | 'lostReply'
  | 'badDownload'
  | 'partialListing'
  | 'ENOSPC'
  | 'EACCES'
  | 'EIO';

/** Strikes `times` calls in a row, from call number `at` of those that it can strike. */
export interface Fault {
  kind: FaultKind;
  at: number;
  times: number;
}

export type EditKind =
  | 'create'
  | 'edit'
  /** Writes a new file and renames it over the old, as editors do. */
  | 'save'
  /** Edits, then sets the modification time back. */
  | 'backdate'
  /** Writes content that some user wrote before. */
  | 'restore'
  | 'delete'
  | 'deleteFolder'
  | 'rename'
  | 'renameFolder'
  | 'recase'
  | 'recaseFolder'
  | 'fileToFolder'
  | 'folderToFile'
  | 'wipe';

export interface Edit {
  kind: EditKind;
  device: number;
  /** The new path, where the edit needs one. */
  path: string;
  /** Chooses among the files or folders that exist. -1 is the file that a run touched last. */
  pick: number;
  size: number;
}

export interface Start {
  kind: 'start';
  device: number;
  remote?: number;
  options: Pick<RunOptions, 'direction' | 'deletes' | 'allowMassDelete' | 'ignore' | 'retries'>;
  faults: Fault[];
  /** Makes it a run of the watcher's, which takes these short cuts. */
  hints?: { assumeRemoteUnchanged: boolean; settleMs: number };
}

/** Lets runs make progress: those of all devices, or of one while the others stall. */
export interface Advance {
  kind: 'advance';
  device?: number;
  /** Default: until the runs end. */
  steps?: number;
  /** The steps count only once runs have opened or requested a user's file this many times. */
  afterTouches?: number;
  seed: number;
}

export type HistoryEvent =
  | Edit
  | Start
  | Advance
  | { kind: 'wait'; ms: number }
  | { kind: 'blackout'; device: number; seed: number };
