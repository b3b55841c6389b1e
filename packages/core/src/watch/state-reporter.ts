import { isDeepStrictEqual } from 'node:util';
import { notify } from '../errors/callbacks.js';
import { faultOf, isUnreachable } from '../errors/reactions.js';
import { SyncError } from '../errors/sync-error.js';
import type { Standing } from '../session/standing.js';
import type { SyncFault, SyncResult, WatchState } from '../types.js';

export interface WatchFacts extends Omit<Standing, 'skipped'> {
  isPaused: boolean;
  isOffline: boolean;
  isWorking: boolean;
  /** How many calls of the same client are syncing the folder. */
  otherRuns: number;
  /** Why the last run failed as a whole. */
  runFault: SyncFault | undefined;
  nextRetryAt: Date | null;
}

/** Turns what a watcher knows into its state, and tells the app of each change. */
export class StateReporter {
  state: WatchState;
  #listener: ((state: WatchState) => void) | undefined;
  readonly #facts: WatchFacts = {
    isPaused: false,
    isOffline: false,
    isWorking: false,
    otherRuns: 0,
    runFault: undefined,
    nextRetryAt: null,
    lastSynced: null,
    conflicts: [],
    heldDeletes: [],
    errors: [],
  };

  constructor(listener: ((state: WatchState) => void) | undefined) {
    this.#listener = listener;
    this.state = stateOf(this.#facts);
  }

  get facts(): Readonly<WatchFacts> {
    return this.#facts;
  }

  update(facts: Partial<WatchFacts>): void {
    const state = stateOf(Object.assign(this.#facts, facts));
    if (isDeepStrictEqual(state, this.state)) return;
    this.state = state;
    notify('onState', this.#listener, state);
  }

  /** Shows a run that the watcher did not start. */
  async follow(sync: () => Promise<SyncResult>): Promise<SyncResult> {
    this.update({ otherRuns: this.#facts.otherRuns + 1 });
    let facts: Partial<WatchFacts> = {};
    try {
      const result = await sync();
      const {
        syncedAt: lastSynced,
        unresolvedConflicts: conflicts,
        heldDeletes,
        errors,
      } = structuredClone(result);
      facts = {
        lastSynced,
        conflicts,
        heldDeletes,
        errors,
        runFault: undefined,
        isOffline: errors.some(isUnreachable),
      };
      return result;
    } catch (error) {
      if (error instanceof SyncError)
        facts = { runFault: faultOf(error), isOffline: isUnreachable(error) };
      throw error;
    } finally {
      this.update({ ...facts, otherRuns: this.#facts.otherRuns - 1 });
    }
  }

  fallSilent(): void {
    this.#listener = undefined;
  }
}

function stateOf(facts: WatchFacts): WatchState {
  const { lastSynced, conflicts, heldDeletes, runFault, isPaused } = facts;
  const errors = runFault ? [runFault, ...facts.errors] : facts.errors;
  let status: WatchState['status'] =
    conflicts.length + errors.length > 0 ? 'needsAttention' : 'idle';
  if (facts.isWorking || facts.otherRuns > 0) status = 'syncing';
  if (facts.isOffline) status = 'offline';
  if (isPaused) status = 'paused';
  return {
    status,
    lastSynced,
    nextRetryAt: isPaused ? null : facts.nextRetryAt,
    conflicts,
    heldDeletes,
    errors,
  };
}
