import { setImmediate } from 'node:timers/promises';
import type { Violation } from '../oracle/verdict.js';
import type { Simulator } from './bundle.js';

export interface Batch {
  start: number;
  count: number;
  /** The batch ends early at this many failures. */
  mostFailures: number;
}

export interface Totals {
  histories: number;
  counts: Record<string, number>;
  failures: Array<Violation & { seed: number }>;
}

/** Plays the histories of consecutive seeds. */
export async function runBatch(
  simulator: Simulator,
  { start, count, mostFailures }: Batch,
): Promise<Totals> {
  const totals: Totals = { histories: 0, counts: {}, failures: [] };
  for (let seed = start; seed < start + count && totals.failures.length < mostFailures; seed++) {
    const { violation, counts } = await simulator.simulate(simulator.generate(seed));
    addTotals(totals, {
      histories: 1,
      counts,
      failures: violation ? [{ seed, ...violation }] : [],
    });
    // A history never turns the event loop, which holds on to some memory until it does.
    await setImmediate();
  }
  return totals;
}

export function addTotals(totals: Totals, more: Totals): void {
  totals.histories += more.histories;
  totals.failures.push(...more.failures);
  for (const [what, count] of Object.entries(more.counts))
    totals.counts[what] = (totals.counts[what] ?? 0) + count;
}
