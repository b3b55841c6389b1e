export interface Violation {
  /** Which check failed. Shrinking keeps this the same. */
  check: string;
  detail: string;
}

/** What the oracle has concluded about one history. */
export class Verdict {
  violation: Violation | undefined;
  readonly counts: Record<string, number> = {};
  /** The versions that need not survive. */
  readonly expendable = new Set<string>();
  readonly #trace: (line: string) => void;

  constructor(trace: (line: string) => void) {
    this.#trace = trace;
  }

  count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  /** Never throws, since the engine would take that for a fault of the disk and carry on. */
  fail(check: string, detail: string): void {
    if (!this.violation) this.#trace(`VIOLATION ${check}: ${detail}`);
    this.violation ??= { check, detail };
  }

  /** A user who had the version replaced or deleted it, or ordered a push over it. */
  giveUp(version: string): void {
    this.expendable.add(version);
  }

  allowWindow(version: string): void {
    this.count('allowed: write after the last look');
    this.expendable.add(version);
  }

  /** Never makes a version expendable. */
  allowUnrecorded(outcome: string): void {
    this.count(`allowed: unrecorded step, ${outcome}`);
  }
}
