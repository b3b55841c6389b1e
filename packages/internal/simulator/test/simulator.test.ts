import { describe, expect, test } from 'vitest';
import type { History } from '../src/history.js';
import { runBatch } from '../src/tools/batch.js';
import { applyPatches, loadSimulator } from '../src/tools/bundle.js';
import { readFixtures } from '../src/tools/fixtures.js';
import { MUTANTS } from '../src/tools/mutants/index.js';

const simulator = await loadSimulator();

test('100 histories break no rule, and take every kind of step', async () => {
  const { failures, counts } = await runBatch(simulator, { start: 1, count: 100, mostFailures: 1 });
  expect(failures).toEqual([]);
  const steps = 'upload download deleteLocal deleteRemote moveLocal moveRemote'.split(' ');
  const wanted = [...steps.map((step) => `step: ${step}`), 'feed: read', 'watcher: found at rest'];
  expect(wanted.filter((kind) => !(kind in counts))).toEqual([]);
});

test('a seed plays the same way each time, also after a trip through JSON', async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const copy: History = JSON.parse(JSON.stringify(simulator.generate(seed)));
    expect(await simulator.simulate(copy)).toEqual(
      await simulator.simulate(simulator.generate(seed)),
    );
  }
});

describe('mutants', () => {
  test.each(Object.entries(MUTANTS))('the patches of "%s" apply', async (_name, patches) => {
    expect(await applyPatches(patches)).not.toEqual(await applyPatches([]));
  });

  test('a patch that no longer applies is refused', async () => {
    await expect(applyPatches([['limits.ts', 'no such text', '']])).rejects.toThrow(
      'occurs 0 times',
    );
  });
});

describe('shrunk histories that the engine has failed', () => {
  test.each(readFixtures())('%s', async (_name, history) => {
    expect((await simulator.simulate(history)).violation).toBeUndefined();
  });
});
