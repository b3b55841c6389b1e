import type { Conflict } from '../plan/model.js';
import type { ConflictResolution } from '../types.js';
import { Semaphore } from '../util/semaphore.js';

/** What `onConflict` is being asked and has answered. Any run of the session may carry an answer out. */
export class Questions {
  /** The keys that the app is being asked about, or is about to be. */
  readonly open = new Set<string>();
  /** The app gets one question at a time. */
  readonly turn = new Semaphore(1);
  readonly #answers = new Map<string, { question: string; answer: ConflictResolution }>();

  keepAnswer(conflict: Conflict, answer: ConflictResolution): void {
    this.#answers.set(conflict.key, { question: questionOf(conflict), answer });
  }

  answerTo(conflict: Conflict): ConflictResolution | undefined {
    const kept = this.#answers.get(conflict.key);
    return kept?.question === questionOf(conflict) ? kept.answer : undefined;
  }

  forgetAnswer(key: string): void {
    this.#answers.delete(key);
  }
}

/** An answer holds only for the two versions that it was given about. */
export function questionOf({ key, local, remote }: Conflict): string {
  return `${local.sha256}:${remote.sha256}:${key}`;
}
