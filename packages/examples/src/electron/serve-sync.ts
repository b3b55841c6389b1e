import {
  type ConflictResolution,
  type SyncClient,
  type SyncConflict,
  SyncError,
} from '@cloud-sync/core';
import type { WebContents } from 'electron';
import { Channel, type Outcome } from './protocol.js';

/**
 * Lets one window run and cancel syncs, and answer their conflicts. The page names no folder and
 * sees no credentials: both stay in the main process.
 */
export function serveSync(page: WebContents, client: SyncClient, localPath: string): void {
  let run: { outcome: Promise<Outcome>; controller: AbortController } | undefined;
  // A run asks about one conflict at a time.
  let question: { id: number; settle: (answer: ConflictResolution) => void } | undefined;

  function send(channel: string, ...values: unknown[]): void {
    if (!page.isDestroyed()) page.send(channel, ...values);
  }

  function ask(conflict: SyncConflict): Promise<ConflictResolution> {
    return new Promise((settle) => {
      question = { id: (question?.id ?? 0) + 1, settle };
      send(Channel.question, question.id, conflict);
    });
  }

  async function sync(signal: AbortSignal): Promise<Outcome> {
    try {
      const result = await client.sync({
        localPath,
        signal,
        onProgress: (progress) => send(Channel.progress, progress),
        onConflict: ask,
      });
      return { status: 'done', result };
    } catch (error) {
      if (signal.aborted) return { status: 'cancelled' };
      if (!(error instanceof SyncError)) throw error;
      return { status: 'failed', code: error.code, message: error.message };
    } finally {
      run = undefined;
    }
  }

  function cancel(): void {
    run?.controller.abort();
  }

  // Unlike `ipcMain`, `page.ipc` hears this window alone.
  page.ipc.handle(Channel.sync, () => {
    const controller = new AbortController();
    run ??= { outcome: sync(controller.signal), controller };
    return run.outcome;
  });
  page.ipc.on(Channel.cancel, cancel);
  page.ipc.on(Channel.answer, (_event, id: number, answer: ConflictResolution) => {
    // A late answer from a cancelled run must not settle another file. The engine checks the value.
    if (question?.id === id) question.settle(answer);
  });

  // A page that is gone never answers, and the run would hold the folder's lock for good.
  page.on('destroyed', cancel);
  page.on('render-process-gone', cancel);
  page.on('did-navigate', cancel);
}
