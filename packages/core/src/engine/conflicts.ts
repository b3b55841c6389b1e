import { SyncError } from '../errors/sync-error.js';
import { messageOf } from '../errors/translate.js';
import { ConflictResolver } from '../plan/conflict-resolver.js';
import type { Conflict, LocalFile, RemoteFile, Transfer } from '../plan/model.js';
import { ConflictResolution, type SyncConflict, type SyncFileEntry } from '../types.js';
import { untilAborted } from '../util/concurrency.js';
import type { Settings } from './options.js';

/** Gets a resolution for each conflict, from the strategy or from the app. */
export class ConflictJudge {
  readonly #onConflict: Settings['onConflict'];
  /** A later pass does not ask again about the same two versions. */
  readonly #answers = new Map<string, ConflictResolution>();

  constructor(onConflict: Settings['onConflict']) {
    this.#onConflict = onConflict;
  }

  /** The strategy's resolution, or undefined where the app would have to be asked. */
  foresee(conflict: Conflict): ConflictResolution | undefined {
    const strategy = this.#onConflict;
    return typeof strategy === 'string'
      ? new ConflictResolver({ strategy }).resolve(describeConflict(conflict))
      : undefined;
  }

  async resolve(conflict: Conflict, signal: AbortSignal): Promise<ConflictResolution> {
    const { key, local, remote } = conflict;
    const question = `${local.sha256}:${remote.sha256}:${key}`;
    const answer =
      this.foresee(conflict) ??
      this.#answers.get(question) ??
      (await untilAborted(this.#ask(conflict), signal));
    this.#answers.set(question, answer);
    return answer;
  }

  async #ask(conflict: Conflict): Promise<ConflictResolution> {
    const handler = this.#onConflict;
    let problem: string;
    try {
      const answer =
        typeof handler === 'function' ? await handler(describeConflict(conflict)) : undefined;
      if (answer && Object.hasOwn(ConflictResolution, answer)) return answer;
      problem = `it gave ${JSON.stringify(answer)}. Return one of ${Object.keys(ConflictResolution).join(', ')}`;
    } catch (error) {
      problem = `it threw: ${messageOf(error)}`;
    }
    const path = conflict.key;
    throw new SyncError(
      'CALLBACK_FAILED',
      `onConflict did not settle "${path}", so both versions stay: ${problem}.`,
      { path },
    );
  }
}

export function describeConflict({ key, local, remote }: Conflict): SyncConflict {
  const entryOf = ({ sha256, modifiedMs }: LocalFile | RemoteFile): SyncFileEntry => ({
    path: key,
    sha256: sha256 ?? '',
    lastModified: new Date(modifiedMs),
  });
  return { path: key, local: entryOf(local), remote: entryOf(remote) };
}

/** The transfer that carries out a resolution. `keepBoth` has copied the local version by then. */
export function transferFor(
  conflict: Conflict,
  resolution: Exclude<ConflictResolution, 'skip'>,
): Transfer {
  return resolution === 'useLocal'
    ? { ...conflict, action: 'upload', to: conflict.remote.path, keepReplaced: true }
    : {
        ...conflict,
        action: 'download',
        to: conflict.local.path,
        keepReplaced: resolution === 'useRemote',
      };
}
