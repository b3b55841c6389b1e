// What an app can say about a conflict after the run that found it.
import { callsForNewPlan } from '../errors/reactions.js';
import { SyncError } from '../errors/sync-error.js';
import { readContent } from '../local/reading.js';
import { keyOf } from '../names/paths.js';
import { assertFitsInMemory } from '../remote/size-limits.js';
import type { Session } from '../session/session.js';
import type { ConflictAnswer, SyncConflict, SyncResult } from '../types.js';
import type { Settings } from './options.js';
import type { RunRequest } from './run.js';
import { lookAndPlan, withRun } from './sync-run.js';

/** The two versions of a conflict. */
export interface ConflictContents {
  /** The local file's bytes. */
  local: Uint8Array;
  /** The remote file's bytes. */
  remote: Uint8Array;
}

/** `changed`: a version is no longer the one that was shown. `gone`: there is no conflict any more. */
export type ResolveOutcome = 'applied' | 'changed' | 'gone';

/** Gives null if either version has changed. It writes nothing. */
export function readConflict(
  session: Session,
  settings: Settings,
  conflict: SyncConflict,
): Promise<ConflictContents | null> {
  const key = keyOf(conflict.path);
  return withRun(
    session,
    { settings, looksAt: 'everything', isDry: true, only: new Set([key]) },
    async (run) => {
      const { sides } = await lookAndPlan(run, { everything: true, remote: true }, () => true);
      const fault = run.ledger.record.tables.faults.get(key);
      if (fault && !callsForNewPlan(fault)) throw new SyncError(fault.code, fault.message, fault);
      const [local, remote] = [sides.local.files.get(key), sides.remote.files.get(key)];
      if (local?.sha256 !== conflict.local.sha256 || remote?.sha256 !== conflict.remote.sha256)
        return () => null;
      assertFitsInMemory(key, local.sizeBytes);
      try {
        const contents = {
          local: await readContent(run.store, local),
          remote: (await run.downloader.read(remote)).content,
        };
        return () => contents;
      } catch (error) {
        if (error instanceof SyncError && callsForNewPlan(error)) return () => null;
        throw error;
      }
    },
  );
}

/** Applies an answer, provided that both versions are still those that it was given about. */
export async function resolveConflict(
  { path, local, remote }: SyncConflict,
  answer: ConflictAnswer,
  runOn: (request: Pick<RunRequest, 'only' | 'answer'>) => Promise<SyncResult>,
): Promise<ResolveOutcome> {
  const key = keyOf(path);
  let outcome = 'gone' as ResolveOutcome;
  const { changes, errors, skipped } = await runOn({
    only: new Set([key]),
    answer: (found) => {
      const isSame = found.local.sha256 === local.sha256 && found.remote.sha256 === remote.sha256;
      outcome = isSame ? 'applied' : 'changed';
      return isSame ? answer : 'skip';
    },
  });
  const fault = errors.find((error) => error.path !== undefined && keyOf(error.path) === key);
  if (fault) throw new SyncError(fault.code, fault.message, fault);
  if (outcome === 'gone' && skipped.some((entry) => keyOf(entry.path) === key)) return 'changed';
  const isSettled =
    answer === 'skip' ||
    changes.some((change) => change.path === key && (change.resolution ?? change.merged));
  return outcome === 'applied' && !isSettled ? 'gone' : outcome;
}
