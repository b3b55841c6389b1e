import type { SyncError } from '../../errors/sync-error.js';
import { keyOf } from '../../names/paths.js';
import type { Step } from '../../plan/model.js';

/** After this many refusals, a remote is not asked whether a still smaller file would fit. */
const MOST_REFUSALS = 20;

/** Remembers what a full remote has refused, so that it is not sent every other file only to refuse that too. */
export class FullRemote {
  #refusals: Array<{ error: SyncError; growth: number }> = [];

  note(step: Step, error: SyncError): void {
    if (error.code === 'QUOTA_EXCEEDED' && step.action === 'upload')
      this.#refusals.push({ error, growth: growthOf(step) });
  }

  /** The refusal that a step would surely meet as well. */
  refusalOf(step: Step): SyncError | undefined {
    if (step.action !== 'upload' || this.#refusals.length === 0) return undefined;
    const near = this.#refusals.filter(
      ({ error: { folder } }) => !folder || step.key.startsWith(`${keyOf(folder)}/`),
    );
    const growth = growthOf(step);
    return near.find((refusal) =>
      near.length >= MOST_REFUSALS ? growth >= 0 : growth > 0 && growth >= refusal.growth,
    )?.error;
  }

  forget(): void {
    this.#refusals = [];
  }
}

/** How many bytes a step adds to the remote. */
export function growthOf(step: Step): number {
  if (step.action === 'deleteRemote') return -(step.remote.sizeBytes || 1);
  return step.action === 'upload' ? step.local.sizeBytes - (step.remote?.sizeBytes ?? 0) : 0;
}
