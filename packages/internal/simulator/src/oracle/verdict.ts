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
  /** The versions that an accident took from a device's files, each with its date there. Nobody gave them up. */
  readonly displaced = new Map<string, number>();
  /** The superseded versions that a full disk has taken out of a trash, maybe just before they were replaced. */
  readonly gaveRoom = new Set<string>();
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

  /** The version went in one of the ways that the README lists as beyond the engine's help. */
  allow(allowance: string, version: string): void {
    if (!this.expendable.has(version)) this.count(`allowed: ${allowance}`);
    this.expendable.add(version);
  }

  /** Never makes a version expendable. */
  allowUnrecorded(outcome: string): void {
    this.count(`allowed: unrecorded step, ${outcome}`);
  }
}
