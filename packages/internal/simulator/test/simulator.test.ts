import { describe, expect, test } from 'vitest';
import type { History } from '../src/history.js';
import { runBatch } from '../src/tools/batch.js';
import { applyPatches, loadSimulator } from '../src/tools/bundle.js';
import { readFixtures } from '../src/tools/fixtures.js';
import { MUTANTS } from '../src/tools/mutants.js';

const simulator = await loadSimulator();

test('300 histories break no rule, and hold every kind of event', async () => {
  const { failures, counts } = await runBatch(simulator, { start: 1, count: 300, mostFailures: 1 });
  expect(failures).toEqual([]);
  const kinds = {
    edit: 'create edit save backdate restore delete deleteFolder rename renameFolder recase recaseFolder fileToFolder folderToFile wipe',
    fault:
      'kill powerCut cancel failedRequest lostReply badDownload partialListing ENOSPC EACCES EIO EXDEV',
    step: 'upload download deleteLocal deleteRemote moveLocal moveRemote',
  };
  const wanted = Object.entries(kinds).flatMap(([group, names]) =>
    names.split(' ').map((name) => `${group}: ${name}`),
  );
  expect(Object.keys(counts)).toEqual(
    expect.arrayContaining([
      ...wanted,
      'edit: in mid-run',
      'run: overlapping another',
      'run: faced a wipe',
      'remote: five methods only',
    ]),
  );
});

test('a seed plays the same way each time, also after a trip through JSON', async () => {
  for (let seed = 1; seed <= 20; seed++) {
    const copy: History = JSON.parse(JSON.stringify(simulator.generate(seed)));
    expect(await simulator.simulate(copy)).toEqual(
      await simulator.simulate(simulator.generate(seed)),
    );
  }
});

test('an engine without a safeguard is caught, and the history shrinks to its core', async () => {
  const mutant = await loadSimulator(MUTANTS['trash for deletes']);
  const { failures } = await runBatch(mutant, { start: 1, count: 100, mostFailures: 1 });
  expect(failures).toMatchObject([{ check: 'lost version' }]);
  const history = mutant.generate(failures[0]?.seed ?? 0);
  const shrunk = await mutant.shrink(history);
  expect(shrunk.events.length).toBeLessThan(history.events.length / 2);
  expect((await mutant.simulate(shrunk)).violation?.check).toBe('lost version');
  expect((await simulator.simulate(shrunk)).violation).toBeUndefined();
});

describe('mutants', () => {
  test.each(Object.entries(MUTANTS))('the patches of "%s" apply', async (_name, patches) => {
    expect(await applyPatches(patches)).not.toEqual(await applyPatches([]));
  });

  // Seeds rarely reach these windows, and a change in the engine's calls moves them.
  test.each([
    ['wait for the end of the tick', 'save-after-content-check.json'],
    ['content check of a racy file', 'save-before-content-check.json'],
    ["flush of an uploaded file's name", 'uploaded-name-survives-power-cut.json'],
    ['flush of a name before its intent', 'name-is-flushed-before-its-intent.json'],
    ["flush of a dead run's files", 'power-cut-after-recovery.json'],
  ])('"%s" is caught by %s', async (name, fixture) => {
    const mutant = await loadSimulator(MUTANTS[name]);
    const { violation } = await mutant.simulate(new Map(readFixtures()).get(fixture)!);
    expect(violation?.check).toBe('lost version');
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
