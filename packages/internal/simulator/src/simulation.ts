import {
  type ConflictHandler,
  ConflictResolution,
  SyncEngine,
  SyncError,
  type SyncResult,
} from '@cloud-sync/core';
import type { Advance, History, HistoryEvent, Start } from './history.js';
import { at, Oracle } from './oracle/oracle.js';
import { checkAtRest, isIdle, type QuietRun } from './oracle/rest.js';
import { Verdict, type Violation } from './oracle/verdict.js';
import { Random } from './random.js';
import { adapterFor } from './world/adapter.js';
import { Disk } from './world/disk.js';
import { Remote } from './world/remote.js';
import { type Host, RunProcess } from './world/run-process.js';
import { quiescence, Scheduler } from './world/scheduler.js';
import { SimulatedStore } from './world/store.js';
import { User } from './world/user.js';

export interface Outcome {
  violation: Violation | undefined;
  /** How often each kind of event occurred. */
  counts: Record<string, number>;
  /** What happened, a line an event. */
  trace: string[];
}

interface Run {
  process: RunProcess;
  engine: SyncEngine;
  result?: SyncResult;
}

const ROUNDS_TO_CONVERGE = 3;
const MOST_STEPS = 100_000;
const RESOLUTIONS = Object.values(ConflictResolution);

/** Plays a history, lets it settle, and judges it. One at a time, since it takes over `Math.random`. */
export async function simulate(history: History): Promise<Outcome> {
  const simulation = new Simulation(history);
  const { random } = Math;
  const { stackTraceLimit } = Error;
  // The engine's backoff has jitter; and errors are too common here to pay for their stacks.
  Math.random = () => simulation.random.next();
  Error.stackTraceLimit = 0;
  try {
    return await simulation.play();
  } finally {
    Math.random = random;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

class Simulation implements Host {
  readonly random = new Random(0);
  readonly scheduler = new Scheduler(this.random);
  readonly touched: string[] = [];
  readonly #lines: string[] = [];
  readonly #verdict = new Verdict((line) => this.trace(line));
  readonly #user = new User(this);
  readonly #running = new Map<number, Run>();
  readonly #history: History;
  readonly #disks: Disk[];
  readonly #remotes: Remote[];
  readonly #oracle: Oracle;

  constructor(history: History) {
    this.#history = history;
    this.#disks = history.devices.map((setup) => new Disk(setup, () => this.scheduler.nowMs));
    this.#remotes = [new Remote(history.remote), new Remote(history.remote)];
    this.#oracle = new Oracle({
      disks: this.#disks,
      remotes: this.#remotes,
      versions: this.#user.versions,
      verdict: this.#verdict,
      trace: (line) => this.trace(line),
    });
  }

  async play(): Promise<Outcome> {
    const { devices, remote, events } = this.#history;
    for (const { disk, tickMs } of devices)
      this.count(`disk: ${disk}, ${tickMs < 1000 ? 'fine' : 'coarse'} ticks`);
    for (const capability of remote) this.count(`remote: ${capability}`);
    if (remote.every((one) => /^(sha256|revision|size|fold)/.test(one)))
      this.count('remote: five methods only');
    for (const event of events) if (!this.#verdict.violation) await this.#handle(event);
    await this.#advance();
    if (!this.#verdict.violation) await this.#settle();
    this.#oracle.checkNothingIsLost();
    return { violation: this.#verdict.violation, counts: this.#verdict.counts, trace: this.#lines };
  }

  count(what: string): void {
    this.#verdict.count(what);
  }

  trace(line: string): void {
    if (!this.#verdict.violation) this.#lines.push(line);
  }

  cutPower(device: number): void {
    const disk = at(this.#disks, device);
    this.#running.get(device)?.process.die();
    if (disk.cutPower(this.random) > 0) this.count('fault: powerCut that lost something');
    this.scheduler.nowMs += 5000;
    this.#oracle.powerWasCut(device);
  }

  async #handle(event: HistoryEvent): Promise<void> {
    if (event.kind === 'advance') return this.#advance(event);
    if (event.kind === 'wait') {
      this.scheduler.nowMs += event.ms;
    } else if (event.kind === 'start') {
      if (!this.#running.has(event.device)) this.#start(event);
    } else if (event.kind === 'blackout') {
      this.random.reseed(event.seed);
      this.count('fault: powerCut');
      this.trace(`${event.device}: powerCut`);
      this.cutPower(event.device);
    } else {
      this.#user.perform(at(this.#disks, event.device), event);
      if (!this.#oracle.userEdited(event.device)) return;
      this.count(`edit: ${event.kind}`);
      if (this.#running.has(event.device)) this.count('edit: in mid-run');
    }
    await quiescence();
  }

  async #advance(advance: Advance = { kind: 'advance', seed: 0 }): Promise<void> {
    const { device, steps, afterTouches = 0, seed } = advance;
    this.random.reseed(seed);
    const touches = this.touched.length + afterTouches;
    await quiescence();
    while (this.touched.length < touches && this.scheduler.step(device)) await quiescence();
    for (let left = steps ?? MOST_STEPS; left > 0 && this.scheduler.step(device); left--)
      await quiescence();
    if (steps !== undefined) return;
    for (const [own, { process }] of this.#running) {
      if (device !== undefined && own !== device) continue;
      this.#verdict.fail('hang', `the run of ${own} does not end`);
      process.die();
    }
  }

  #start(start: Start): Run {
    const { device, options, hints } = start;
    const disk = at(this.#disks, device);
    const { strategy, concurrency } = disk.setup;
    const process = new RunProcess(this, start, disk);
    const watch = this.#oracle.watch(start);
    const engine = new SyncEngine({
      store: new SimulatedStore(process, watch),
      adapter: adapterFor(process, at(this.#remotes, start.remote ?? 0), watch),
      clock: process.clock,
    });
    const run: Run = { process, engine };
    this.trace(
      `${device}: starts ${JSON.stringify({ ...options, ...hints, remote: start.remote })}`,
    );
    this.count(
      `run: ${options.direction ?? 'bidirectional'}, deletes ${options.deletes ?? 'tracked'}`,
    );
    if (this.#running.size > 0) this.count('run: overlapping another');
    if (hints) this.count("run: a watcher's");
    if (start.remote) this.count('run: with a second remote');
    this.#running.set(device, run);
    const onConflict = strategy === 'callback' ? handlerFor(process) : strategy;
    const end = (summary: string): void => {
      this.trace(`${device}: ${summary}`);
      this.#running.delete(device);
      watch.ended(run.result);
    };
    const settings = { ...options, onConflict, concurrency, signal: process.cancelling.signal };
    const syncing = hints
      ? engine.syncForWatcher(settings, hints).then(({ result }) => result)
      : engine.sync(settings);
    syncing.then(
      (result) => {
        if (process.isDead) return end('died');
        run.result = result;
        for (const { action, resolution } of result.changes)
          this.count(resolution ? `conflict: ${strategy}, ${resolution}` : `step: ${action}`);
        if (result.unresolvedConflicts.length > 0) this.count(`conflict: ${strategy}, skip`);
        const faults = result.errors.map(({ code, path = '' }) => `${code} ${path}`);
        const skips = result.skipped.map(({ path }) => `skipped ${path}`);
        end(['ends', `${result.conflicts} conflicts`, ...faults, ...skips].join(', '));
      },
      (error: unknown) => {
        if (!process.wasStruck || !(error instanceof SyncError))
          this.#verdict.fail('run failed', String(error));
        end(
          process.isDead ? 'died' : `failed with ${error instanceof SyncError ? error.code : ''}`,
        );
      },
    );
    return run;
  }

  /** Edits and faults have stopped. The devices sync in turn, until each has had nothing to do. */
  async #settle(): Promise<void> {
    const options = { allowMassDelete: this.#history.approves };
    const devices = this.#disks.length;
    let quiet: QuietRun[] = [];
    for (let turn = 0; quiet.length < devices; turn++) {
      // The first round follows the edits at once; the later ones find every stamp safe.
      if (turn >= devices) this.scheduler.nowMs += 3000;
      const run = this.#start({ kind: 'start', device: turn % devices, options, faults: [] });
      await this.#advance();
      const { result, process } = run;
      if (!result || this.#verdict.violation) return;
      const { disk, transfers } = process;
      const held = result.errors.length > 0 ? await this.#heldDeletes(run) : [];
      const hasOtherRemote = this.#history.events.some(
        (event) => event.kind === 'start' && event.remote && event.device === process.start.device,
      );
      const ended = { disk, remote: at(this.#remotes, 0), result, held, transfers, hasOtherRemote };
      quiet = isIdle(ended) || turn >= ROUNDS_TO_CONVERGE * devices ? [...quiet, ended] : [];
    }
    for (const run of quiet) checkAtRest(run, this.#verdict);
  }

  async #heldDeletes({ engine }: Run): Promise<string[]> {
    const [status] = await Promise.all([engine.status(), this.#advance()]);
    return status.heldDeletes.map(({ path }) => path);
  }
}

/** Takes its time, as a person would, and always gives the same answer to the same question. */
function handlerFor(process: RunProcess): ConflictHandler {
  return async ({ local, remote }) => {
    await process.pause();
    return at(
      RESOLUTIONS,
      (Number.parseInt(local.sha256.slice(0, 2) + remote.sha256.slice(0, 2), 16) % 7) %
        RESOLUTIONS.length,
    );
  };
}
