import type { ConflictResolution, SyncConflict, SyncProgress } from '@cloud-sync/core';
import { expect, test } from 'vitest';
import type { CloudSyncApi } from '../src/electron/protocol.js';
import { launch } from './electron-stand-in.js';
import { makeDesk } from './support.js';

async function openApp(files: Record<string, string>) {
  const desk = await makeDesk();
  for (const [path, content] of Object.entries(files)) await desk.write(path, content);
  return { desk, ...(await launch(desk.path)) };
}

const CONFLICT = { 'notes/plan.txt': 'mine', 'remote/plan.txt': 'theirs' };

/** Resolves once the page is asked, with the function that answers. */
function nextQuestion(cloudSync: CloudSyncApi) {
  return new Promise<(answer: ConflictResolution) => void>((asked) => {
    cloudSync.onConflict(() => new Promise(asked));
  });
}

test('progress and the result reach the page whole', async () => {
  const { desk, cloudSync } = await openApp({ 'notes/a.txt': 'up', 'remote/b.txt': 'down' });
  const events: SyncProgress[] = [];
  cloudSync.onProgress((progress) => events.push(progress));

  expect(await cloudSync.sync()).toMatchObject({
    status: 'done',
    result: { success: true, filesUploaded: 1, filesDownloaded: 1, syncedAt: expect.any(Date) },
  });
  expect(events[0]?.phase).toBe('scanning');
  expect(events.at(-1)).toMatchObject({ phase: 'done', filesDone: 2, bytesDone: 6 });
  expect(await desk.read('notes/b.txt')).toBe('down');
});

test("the user's answer settles a conflict, and a second click joins the run", async () => {
  const { desk, cloudSync } = await openApp(CONFLICT);
  const asked: SyncConflict[] = [];
  cloudSync.onConflict(async (conflict) => {
    asked.push(conflict);
    return 'useRemote' as const;
  });

  const [first, second] = await Promise.all([cloudSync.sync(), cloudSync.sync()]);

  expect(first).toMatchObject({ result: { success: true, conflicts: 1 } });
  expect(second).toEqual(first);
  expect(asked).toMatchObject([{ path: 'plan.txt', remote: { lastModified: expect.any(Date) } }]);
  expect(await desk.read('notes/plan.txt')).toBe('theirs');
});

test('a handler that throws leaves the conflict open', async () => {
  const { desk, cloudSync } = await openApp(CONFLICT);
  cloudSync.onConflict(() => {
    throw new Error('no dialog');
  });

  expect(await cloudSync.sync()).toMatchObject({
    result: { success: false, unresolvedConflicts: [{ path: 'plan.txt' }] },
  });
  expect(await desk.read('notes/plan.txt')).toBe('mine');
});

test('cancelling ends an open question, whose late answer settles nothing', async () => {
  const { desk, cloudSync } = await openApp(CONFLICT);
  const cancelled = cloudSync.sync();
  const answerLate = await nextQuestion(cloudSync);
  cloudSync.cancel();
  expect(await cancelled).toEqual({ status: 'cancelled' });

  const next = cloudSync.sync();
  const answer = await nextQuestion(cloudSync);
  answerLate('useRemote');
  answer('useLocal');

  expect(await next).toMatchObject({ result: { success: true } });
  expect(await desk.read('remote/plan.txt')).toBe('mine');
});

test.each(['destroyed', 'render-process-gone', 'did-navigate'])(
  'the page event %s cancels a run that waits for an answer',
  async (event) => {
    const { cloudSync, webContents } = await openApp(CONFLICT);
    const outcome = cloudSync.sync();
    await nextQuestion(cloudSync);

    webContents.emit(event);

    expect(await outcome).toEqual({ status: 'cancelled' });
  },
);

test('a failed run reaches the page with its code', async () => {
  const { cloudSync } = await openApp({ notes: 'a file where the folder belongs' });

  expect(await cloudSync.sync()).toEqual({
    status: 'failed',
    code: 'INVALID_LOCAL_PATH',
    message: expect.stringContaining('is a file'),
  });
});
