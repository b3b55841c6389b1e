import { expect, test } from 'vitest';
import type { DeviceSetup, Edit, FaultKind, History, HistoryEvent, Start } from '../src/history.js';
import { loadSimulator } from '../src/tools/bundle.js';

// Random histories seldom hit one given call of one given step. These try each call in turn.

const { simulate } = await loadSimulator();
const FINISH: HistoryEvent = { kind: 'advance', seed: 0 };

const edit = (kind: Edit['kind'], device: number, path = 'd/a'): Edit => ({
  kind,
  device,
  path,
  pick: 0,
  size: 8,
});
const start = (device: number, faults: Start['faults'] = []): Start => ({
  kind: 'start',
  device,
  options: { retries: 0 },
  faults,
});

interface Step {
  /** What happens to a synced file before the run of device 1 that is swept. */
  before: HistoryEvent[];
  strategy?: DeviceSetup['strategy'];
}

const STEPS: Record<string, Step> = {
  download: { before: [edit('edit', 0)] },
  upload: { before: [edit('edit', 1)] },
  'local delete': { before: [edit('delete', 0)] },
  'local move': { before: [edit('rename', 0, 'f/b')] },
  useRemote: { before: [edit('edit', 0), edit('edit', 1)], strategy: 'remoteWins' },
  useLocal: { before: [edit('edit', 0), edit('edit', 1)], strategy: 'localWins' },
  keepBoth: { before: [edit('edit', 0), edit('edit', 1)], strategy: 'keepBoth' },
};

function historyOf({ before, strategy = 'newerWins' }: Step, swept: HistoryEvent[]): History {
  const device: DeviceSetup = { disk: 'linux', tickMs: 2000, skewMs: 0, strategy, concurrency: 1 };
  const synced = [edit('create', 0), start(0), FINISH, start(1), FINISH];
  return {
    devices: [device, device],
    remote: ['sha256', 'revision', 'conditions'],
    events: [...synced, ...before, start(0), FINISH, ...swept],
    approves: false,
  };
}

test.each(Object.entries(STEPS))(
  'a same-size edit within the tick, at each call of: %s',
  async (_name, step) => {
    let isMidRun = true;
    for (let steps = 0; isMidRun; steps++) {
      // A call takes effect at its start or its end, as the seed has it.
      for (const seed of [1, 2]) {
        const swept: HistoryEvent[] = [start(1), { kind: 'advance', steps, seed }, edit('edit', 1)];
        const { violation, counts } = await simulate(historyOf(step, swept));
        expect(violation, `after ${steps} calls`).toBeUndefined();
        isMidRun = 'edit: in mid-run' in counts;
      }
    }
  },
);

const FAULTS: FaultKind[] = ['EACCES', 'EIO', 'powerCut'];

test.each(Object.entries(STEPS))('a fault at each call of: %s', async (_name, step) => {
  for (const kind of FAULTS) {
    let hasStruck = true;
    for (let at = 0; hasStruck; at++) {
      const { violation, counts } = await simulate(
        historyOf(step, [start(1, [{ kind, at, times: 1 }])]),
      );
      expect(violation, `${kind} at call ${at}`).toBeUndefined();
      hasStruck = `fault: ${kind}` in counts;
    }
  }
});
