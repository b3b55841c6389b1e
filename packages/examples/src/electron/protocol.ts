import type { ConflictHandler, SyncErrorCode, SyncProgress, SyncResult } from '@cloud-sync/core';

// A sandboxed preload script can't load Node's modules, so this file imports types alone.

/** The IPC channels between the main process and a window. */
export const Channel = {
  sync: 'cloud-sync:sync',
  cancel: 'cloud-sync:cancel',
  progress: 'cloud-sync:progress',
  question: 'cloud-sync:question',
  answer: 'cloud-sync:answer',
} as const;

/** How a run ended. It is a value because IPC keeps an error's message and drops its code. */
export type Outcome =
  | { status: 'done'; result: SyncResult }
  | { status: 'cancelled' }
  | { status: 'failed'; code: SyncErrorCode; message: string };

/** What the page finds at `window.cloudSync`. */
export interface CloudSyncApi {
  /** Starts a run, or joins the one under way. */
  sync(): Promise<Outcome>;
  /** Cancels the run, also while it waits for an answer. */
  cancel(): void;
  /** Sets the function that is told of progress. */
  onProgress(listener: (progress: SyncProgress) => void): void;
  /** Sets the function that asks the user. Without one, conflicts stay unresolved. */
  onConflict(handler: ConflictHandler): void;
}
