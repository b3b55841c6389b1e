/** What the command line asks of a suite. */
export interface BenchOptions {
  /** How often each figure is measured. */
  rounds: number;
  /** Names of peers, or of adapters, to keep. Empty keeps all. */
  only: string[];
  /** Keeps the rows whose name holds one of these. Empty keeps all. */
  rows: string[];
  /** Races only the peers that can be the fastest in each row. */
  fastest: boolean;
  /** Multiplies file counts and sizes. Below 1 it shows that a suite runs, and nothing else. */
  scale: number;
}

export function wantsRow({ rows }: BenchOptions, name: string): boolean {
  return rows.length === 0 || rows.some((part) => name.toLowerCase().includes(part.toLowerCase()));
}

export function scaled({ scale }: BenchOptions, amount: number): number {
  return Math.max(1, Math.round(amount * scale));
}
