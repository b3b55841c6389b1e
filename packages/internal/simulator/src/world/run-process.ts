import { type Clock, SyncError } from '@cloud-sync/core';
import type { FaultKind, Start } from '../history.js';
import type { Random } from '../random.js';
import type { Disk } from './disk.js';
import type { Scheduler } from './scheduler.js';

/** What a process needs of the simulation around it. */
export interface Host {
  scheduler: Scheduler;
  random: Random;
  count(what: string): void;
  trace(line: string): void;
  cutPower(device: number): void;
  /** The user's files that runs have opened or requested. Mid-run edits are aimed by them. */
  touched: string[];
}

const DEATH = new SyncError('IO_ERROR', 'The process is dead.', { retryable: false });

/** The process of one run: its clock, its faults and its death, after which no call has effect. */
export class RunProcess {
  readonly host: Host;
  readonly start: Start;
  readonly disk: Disk;
  readonly clock: Clock & { bootedAtMs: number };
  readonly cancelling = new AbortController();
  isDead = false;
  /** Whether anything was done to the run that may excuse its failing. */
  wasStruck = false;
  /** How many files it read or downloaded, and how many changes it asked of the remote. */
  transfers = 0;
  readonly #calls = new Map<FaultKind, number>();

  constructor(host: Host, start: Start, disk: Disk) {
    this.host = host;
    this.start = start;
    this.disk = disk;
    this.clock = {
      now: disk.now,
      elapsed: () => host.scheduler.nowMs,
      sleep: async (ms, signal) => {
        await this.pause(ms);
        signal?.throwIfAborted();
      },
      bootedAtMs: disk.bootedAtMs,
    };
  }

  /** Lets anything else happen. */
  async pause(ms = 0): Promise<void> {
    this.assertAlive();
    await this.host.scheduler.wait(this.start.device, ms);
    this.assertAlive();
  }

  assertAlive(): void {
    if (this.isDead) throw DEATH;
  }

  /** Comes before each call with an effect, and before each reply. A death elsewhere equals one here. */
  mayDie(): void {
    this.assertAlive();
    if (this.start.faults.length === 0) return;
    if (!this.cancelling.signal.aborted && this.suffers('cancel')) this.cancelling.abort(DEATH);
    if (this.suffers('powerCut')) this.host.cutPower(this.start.device);
    else if (this.suffers('kill')) this.die();
    this.assertAlive();
  }

  die(): void {
    this.isDead = true;
    this.wasStruck = true;
    this.host.scheduler.release(this.start.device);
  }

  /** Counts a call that `kind` can strike, and says whether it does. */
  suffers(kind: FaultKind): boolean {
    const { faults, device } = this.start;
    if (faults.length === 0) return false;
    const call = this.#calls.get(kind) ?? 0;
    this.#calls.set(kind, call + 1);
    if (!faults.some((one) => one.kind === kind && call >= one.at && call < one.at + one.times))
      return false;
    this.wasStruck = true;
    this.host.count(`fault: ${kind}`);
    this.host.trace(`${device}: ${kind}`);
    return true;
  }
}
