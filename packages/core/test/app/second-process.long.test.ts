import { FolderAdapter } from '@cloud-sync/folder';
import { bundleScript, remoteTree, runScript, tempFolder } from '@cloud-sync/scenarios';
import { expect, it } from 'vitest';
import { HOUR, onDisk, onRemote, stepsOf, watch } from '../accidents/support.js';
import { numbered, setUp } from '../support.js';

it('a watcher goes on from what another process did between its runs', async () => {
  const path = await tempFolder();
  const { device, remote } = await setUp(numbered(5), new FolderAdapter({ path }));
  const script = await bundleScript(new URL('../scripts/sync-folders.ts', import.meta.url));
  const syncElsewhere = async () => {
    const { stdout, stderr } = await runScript(script, [device.root, path]);
    expect(stderr).toBe('');
    return stepsOf(JSON.parse(stdout));
  };
  const { watcher, ran } = watch(device, { onConflict: 'askUser', debounceMs: HOUR });
  await ran();
  onDisk(device, { f0: 'second', f1: null });
  await onRemote(remote, { f2: 'second', added: 'new' });
  expect(await syncElsewhere()).toHaveLength(4);

  // On the base that the watcher last saw, each of these would be a conflict or be undone.
  onDisk(device, { f0: 'third', f1: 'f 1' });
  await onRemote(remote, { f2: 'third', added: null });
  expect(stepsOf((await watcher.syncNow()).changes)).toEqual([
    'deleteLocal added',
    'upload f0',
    'upload f1',
    'download f2',
  ]);

  // And the other process sees what the watcher has recorded, while it is still running.
  onDisk(device, { f0: 'fourth' });
  await onRemote(remote, { f1: null });
  expect(await syncElsewhere()).toEqual(['upload f0', 'deleteLocal f1']);
  await watcher.stop();
  expect((await device.syncCleanly()).changes).toEqual([]);
  expect(await remoteTree(remote)).toEqual(await device.tree());
});
