import type { Plan, Step } from '../../plan/model.js';
import type { StepRunner } from './step-runner.js';

/** The removals that are half of a rename. Each is made only once its content is at the new name. */
export class OldNames {
  readonly #byNewKey = new Map<string, Step>();
  readonly #runner: StepRunner;

  constructor(runner: StepRunner, { needsTransfer }: Plan, closing: Step[]) {
    this.#runner = runner;
    for (const step of closing) {
      const newKey = needsTransfer.get(step);
      if (newKey !== undefined) this.#byNewKey.set(newKey, step);
    }
  }

  /**
   * Call it as soon as a step has ended. Another run may then clear the fault to try again, and
   * has to get both names to see them as a rename.
   */
  keepIfFailed(newKey: string): void {
    const step = this.#byNewKey.get(newKey);
    if (!step || !this.#runner.hasFailed(newKey)) return;
    this.#byNewKey.delete(newKey);
    this.#runner.passOver(step);
  }

  /** What may go, once every transfer has ended. */
  get removals(): Step[] {
    return [...this.#byNewKey.values()];
  }
}
