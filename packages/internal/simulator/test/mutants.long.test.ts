import { expect, test } from 'vitest';
import { runBatch } from '../src/tools/batch.js';
import { loadSimulator } from '../src/tools/bundle.js';
import { readFixtures } from '../src/tools/fixtures.js';
import { MUTANTS } from '../src/tools/mutants/index.js';

test('an engine without a safeguard is caught, and the history shrinks to its core', async () => {
  const mutant = await loadSimulator(MUTANTS['trash for deletes']);
  const { failures } = await runBatch(mutant, { start: 1, count: 100, mostFailures: 1 });
  expect(failures).toMatchObject([{ check: 'lost version' }]);
  const history = mutant.generate(failures[0]?.seed ?? 0);
  const shrunk = await mutant.shrink(history);
  expect(shrunk.events.length).toBeLessThan(history.events.length / 2);
  expect((await mutant.simulate(shrunk)).violation?.check).toBe('lost version');
  expect((await (await loadSimulator()).simulate(shrunk)).violation).toBeUndefined();
});

// Seeds rarely reach these windows, and a change in the engine's calls can move them.
test.each([
  ['wait for the end of the tick', 'save-within-the-tick.json'],
  ['content check of a racy file', 'save-before-content-check.json'],
  ["flush of a dead run's files", 'power-cut-after-a-killed-download.json'],
  ['bare mount point stays bare', 'disk-unplugged-before-a-download.json'],
  ['rescan of a disk that is back', 'disk-comes-back-under-a-watcher.json'],
  ['second reading of the clock', 'clock-set-forward-once.json'],
  ['clock that leaps by years', 'clock-stays-years-ahead.json'],
  ['ignored is not deleted', 'ignored-file-is-cleared.json'],
  ['mirror spares what a copy lacks', 'mirror-from-a-restored-folder.json'],
  ['private trash', 'file-of-a-private-folder-is-trashed.json'],
  ['litter goes with its folder', 'file-replaces-a-browsed-folder.json'],
  ['cursor before the listing', 'upload-during-a-listing.json'],
  ['draft of the adapter state', 'feed-read-is-cancelled.json'],
  ['reload after a failed flush', 'watcher-fails-to-flush-a-name.json'],
  ["flush of an uploaded file's name", 'power-cut-after-upload-of-a-new-name.json'],
  ['flush of a name before its intent', 'power-cut-in-upload-of-a-new-name.json'],
  ['conditional create', 'two-devices-create-one-name.json'],
  ['recheck by content', 'edits-race-on-a-bare-remote.json'],
  ['recheck for case twins', 'case-twins-race.json'],
  ['flush of a new folder', 'power-cut-after-upload-from-a-new-folder.json'],
  ['flush of the trash', 'power-cut-after-a-conflict.json'],
  ['folder flush before the manifest', 'power-cut-after-a-failed-record.json'],
  ['unreadable is not deleted', 'folder-cannot-be-read.json'],
  ['copied folder is known', 'restored-folder-meets-a-short-listing.json'],
])('"%s" is caught by %s', async (name, fixture) => {
  const mutant = await loadSimulator(MUTANTS[name]);
  const { violation } = await mutant.simulate(new Map(readFixtures()).get(fixture)!);
  expect(violation).toBeDefined();
});
