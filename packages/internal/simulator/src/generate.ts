import type {
  Advance,
  Capability,
  DeviceSetup,
  Edit,
  EditKind,
  Fault,
  FaultKind,
  History,
  HistoryEvent,
  RemoteSetup,
  Start,
} from './history.js';
import { Random } from './random.js';

const PLAIN_PATHS = ['a', 'b', 'c.txt', 'd/a', 'd/b', 'd/e/a', 'f/a'];
const AWKWARD_PATHS = [
  'A',
  'D/a',
  'D/c',
  'd',
  'a/b',
  '\u00e9',
  'e\u0301',
  'e\u0301/a',
  '\u00e9/b',
  'aux',
  'd/b?',
];

const EDITS: readonly EditKind[] = [
  ...(['create', 'create', 'create', 'edit', 'edit', 'edit', 'edit', 'save', 'backdate'] as const),
  ...(['restore', 'delete', 'delete', 'deleteFolder', 'rename', 'rename', 'renameFolder'] as const),
  ...(['recase', 'recaseFolder', 'fileToFolder', 'folderToFile'] as const),
];

/** About how many calls of a run each fault can strike. */
const FAULT_RANGES: Record<FaultKind, number> = {
  kill: 36,
  powerCut: 36,
  cancel: 30,
  failedRequest: 8,
  lostReply: 2,
  badDownload: 2,
  partialListing: 2,
  ENOSPC: 16,
  EACCES: 16,
  EIO: 8,
};

const EVERY_CAPABILITY: RemoteSetup = [
  'sha256',
  'revision',
  'size',
  'id',
  'stat',
  'conditions',
  'streams',
  'move',
];

/** The history that a seed stands for. */
export function generate(seed: number): History {
  return new Generator(seed).history();
}

/** Each history draws from its own few paths, edits and faults, so that rare ones meet often. */
class Generator {
  readonly #random: Random;
  readonly #remote: RemoteSetup;
  readonly #devices: DeviceSetup[];
  readonly #paths: string[];
  readonly #edits: EditKind[];
  readonly #faults: FaultKind[];
  readonly #hasOddRuns: boolean;
  readonly #isWatched: boolean;
  readonly #hasTwoRemotes: boolean;

  constructor(seed: number) {
    const random = new Random(seed);
    this.#random = random;
    this.#remote = this.#remoteSetup();
    this.#devices = Array.from({ length: random.pick([2, 2, 2, 3, 3, 4]) }, () => this.#device());
    this.#paths = [
      random.pick(PLAIN_PATHS),
      ...this.#some(PLAIN_PATHS, random.pick([0.2, 0.6])),
      ...this.#some(AWKWARD_PATHS, random.pick([0, 0.15, 0.4])),
    ];
    this.#edits = ['create', 'edit', ...this.#some(EDITS, random.pick([0.3, 1]))];
    const faults = Object.keys(FAULT_RANGES) as FaultKind[];
    this.#faults = this.#some([...faults, 'kill', 'powerCut'], random.pick([0, 0.2, 0.2, 1]));
    this.#hasOddRuns = random.chance(0.25);
    this.#isWatched = random.chance(0.15);
    this.#hasTwoRemotes = this.#remote.includes('id') && random.chance(0.12);
  }

  history(): History {
    const random = this.#random;
    const events: HistoryEvent[] = [];
    for (let files = random.below(4); files >= 0; files--) events.push(this.#edit(0, 'create'));
    if (random.chance(0.8)) {
      for (const device of this.#devices.keys())
        events.push({ kind: 'start', device, options: {}, faults: [] }, this.#advance());
    }
    for (let scenes = 3 + random.below(7); scenes > 0; scenes--) events.push(...this.#scene());
    return { devices: this.#devices, remote: this.#remote, events, approves: random.chance(0.5) };
  }

  /** A user works on one device, which then syncs: alone, or with others getting in the way. */
  #scene(): HistoryEvent[] {
    const random = this.#random;
    const device = random.below(this.#devices.length);
    const events: HistoryEvent[] = [];
    if (random.chance(0.3)) events.push({ kind: 'wait', ms: random.pick([30, 2500, 60_000]) });
    for (let edits = random.below(4); edits > 0; edits--) events.push(this.#edit(device));
    if (random.chance(0.02)) events.push(this.#edit(device, 'wipe'));
    if (random.chance(0.15)) return events;
    events.push(this.#start(device));
    while (random.chance(0.45)) {
      const mover = random.chance(0.7) ? device : undefined;
      events.push(
        random.chance(0.6)
          ? { ...this.#advance(mover, random.below(4)), afterTouches: 1 + random.below(3) }
          : this.#advance(mover, 1 + random.below(36)),
      );
      const other = random.below(this.#devices.length);
      const actor = random.chance(0.5) ? device : other;
      events.push({ ...this.#edit(actor), ...(random.chance(0.6) && { pick: -1 }) });
      if (actor === device) continue;
      events.push(this.#start(actor));
      if (random.chance(0.6)) events.push(this.#advance(actor));
    }
    if (random.chance(0.8)) events.push(this.#advance());
    // A run that clears up after a fault is itself a good one to strike.
    if (this.#faults.length > 0 && random.chance(0.25))
      events.push({ ...this.#start(device), faults: [this.#fault()] }, this.#advance());
    if (this.#faults.includes('powerCut') && random.chance(0.25))
      events.push({ kind: 'blackout', device, seed: random.below(1000) });
    return events;
  }

  #edit(device: number, kind = this.#random.pick(this.#edits)): Edit {
    const random = this.#random;
    const size = random.pick([8, 8, 8, 8, 8, 12, 40]);
    return { kind, device, path: random.pick(this.#paths), pick: random.below(12), size };
  }

  #advance(device?: number, steps?: number): Advance {
    return { kind: 'advance', device, steps, seed: this.#random.below(1000) };
  }

  #start(device: number): Start {
    const random = this.#random;
    const start: Start = { kind: 'start', device, options: {}, faults: [] };
    while (this.#faults.length > 0 && random.chance(0.45)) start.faults.push(this.#fault());
    if (start.faults.length > 0) start.options.retries = random.pick([0, 1, 5]);
    if (random.chance(0.3)) start.options.allowMassDelete = true;
    if (this.#hasTwoRemotes && random.chance(0.35)) start.remote = 1;
    if (this.#isWatched && random.chance(0.6))
      start.hints = { assumeRemoteUnchanged: random.chance(0.7), settleMs: random.pick([0, 200]) };
    if (!this.#hasOddRuns || random.chance(0.6)) return start;
    const direction = random.pick(['push', 'pull', 'bidirectional']);
    const deletes = random.pick([
      'never',
      'tracked',
      direction === 'bidirectional' ? 'never' : 'mirror',
    ]);
    Object.assign(start.options, { direction, deletes });
    if (random.chance(0.25)) start.options.ignore = [random.pick(['/d', '/a'])];
    return start;
  }

  #fault(): Fault {
    const kind = this.#random.pick(this.#faults);
    return {
      kind,
      at: this.#random.below(FAULT_RANGES[kind]),
      times: this.#random.pick([1, 1, 2, 50]),
    };
  }

  #remoteSetup(): RemoteSetup {
    const random = this.#random;
    const traits = this.#some<Capability>(['foldsCase', 'folders'], 0.3);
    const kind = random.pick(['five', 'five', 'every', 'every', 'some']);
    if (kind === 'five')
      return [...traits, ...this.#some<Capability>(['sha256', 'revision', 'size'], 0.5)];
    if (kind === 'every')
      return [...traits, ...EVERY_CAPABILITY, ...this.#some<Capability>(['lazyHashes'], 0.3)];
    // A condition has to name a version.
    return [
      ...traits,
      'revision',
      ...this.#some(
        EVERY_CAPABILITY.filter((one) => one !== 'revision'),
        0.5,
      ),
    ];
  }

  #device(): DeviceSetup {
    const random = this.#random;
    return {
      disk: random.pick(['linux', 'linux', 'apfs', 'hfs', 'windows']),
      tickMs: random.pick([1, 4, 16, 1000, 2000]),
      skewMs: random.pick([0, 0, 700, -1500, 3_600_000, -86_400_000]),
      strategy: random.pick([
        'newerWins',
        'localWins',
        'remoteWins',
        'keepBoth',
        'askUser',
        'callback',
      ]),
      concurrency: random.pick([1, 2, 8]),
      ...(random.chance(0.1) && { hasMount: true }),
    };
  }

  #some<T>(choices: readonly T[], share: number): T[] {
    return choices.filter(() => this.#random.chance(share));
  }
}
