import type { LocalWriter } from '../local/local-writer.js';
import type { VersionKeeper } from '../local/trash/keeper.js';
import type { LossKind } from '../plan/guard.js';
import type { SideName } from '../plan/model.js';
import type { TransferContext } from '../remote/context.js';
import type { Downloader } from '../remote/downloader.js';
import type { RemoteWriter } from '../remote/remote-writer.js';
import type { Burst } from '../session/burst.js';
import type { Pairing, Session } from '../session/session.js';
import type { ConflictAnswer, ConflictResolution, SyncConflict } from '../types.js';
import type { Settings } from './options.js';
import type { OutageWatch } from './outage-watch.js';
import type { Progress } from './progress.js';

/** What a run is asked to do. Each deals with the paths that are not at rest, once it has looked. */
export interface RunRequest {
  settings: Settings;
  /** `hints`: only the local paths that were hinted. `remote`: also the remote, and what failed before. */
  looksAt: 'hints' | 'remote' | 'everything';
  /** True for `status`, which writes nothing on either side. */
  isDry?: boolean;
  /** Whether the manifest has to be current afterwards, and not the journal alone. */
  renewsManifest?: boolean;
  /** Deals with these paths alone. */
  only?: Set<string>;
  /** Undoes the deletes of those paths. */
  restores?: boolean;
  /** Settles the conflicts of those paths. */
  answer?: (conflict: SyncConflict) => ConflictAnswer;
  watch?: WatchTiming;
}

/** What only a watcher knows: when a file is ready. */
export interface WatchTiming {
  /** Whether a caller waits for the run, and counts on every path having been dealt with. */
  isAwaited: boolean;
  /** A file that was written within this long is left for later. */
  settleMs: number;
  /** How long a file has to stay away before it counts as deleted. */
  graceMs: number;
  /** Whether events for a path are still coming in. */
  isUnripe(key: string): boolean;
  /** Files that have been written without pause for so long that they go up as they are. */
  growing: ReadonlySet<string>;
  /** By the side that would lose the files. */
  bursts: Record<SideName, Burst>;
  /** Is called once the run has looked and claimed its paths. */
  onLooked: () => void;
}

/** What the phases of one run share. */
export interface Run extends TransferContext, Pairing {
  session: Session;
  request: RunRequest;
  settings: Settings;
  progress: Progress;
  outages: OutageWatch;
  keeper: VersionKeeper;
  localWriter: LocalWriter;
  remoteWriter: RemoteWriter;
  downloader: Downloader;
  /** Whether a path's edits are merged. */
  merges: (key: string) => boolean;
  /** The losses that the guard has let through so far, since it judges a run as a whole. */
  lost: Record<SideName, Record<LossKind, number>>;
  /** How many files were tracked when the run first met a loss that it could not judge yet. */
  trackedAtDelay?: number;
  /** Paths that the remote, asked by name in this pass, has said it lacks. */
  provenAbsent: Set<string>;
  /** The files and folders, by their old key, that the remote would not move. */
  refusedMoves: Set<string>;
  /** What `onConflict` has told this run. Its later passes don't ask again, even after a skip or a refusal. */
  answers: Map<string, ConflictResolution>;
  /** Makes sure, once, that the remote folder exists and is still the same one. */
  reach(): Promise<void>;
  /** Aborts the run's signal, so that a fault of the whole run ends every transfer. */
  stop(error: unknown): void;
}

/** One round of planning and applying. */
export interface Pass {
  /** The keys that it has claimed. */
  scope: Set<string>;
  /** The keys that it wanted too, but whose names another run was using. */
  withheld: string[];
  /** The claimed keys about which too little is known to decide anything. */
  blind: Set<string>;
  /** The claimed keys that changed under it, and need another look. */
  outdated: Set<string>;
}
