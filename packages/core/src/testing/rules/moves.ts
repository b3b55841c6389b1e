import {
  demand,
  demandRejection,
  demandSameRevision,
  demandTruth,
  EDIT_TIME,
  utf8,
} from '../demands.js';
import type { Rule } from '../rule.js';

/** What `moveFile` promises. */
export const MOVE_RULES: readonly Rule[] = [
  {
    name: 'moveFile moves the content and returns its version',
    needs: ['moveFile'],
    async check(remote) {
      let from = 'a.txt';
      await remote.put(from, 'moving');
      for (const to of ['b.txt', "new/é +%20#'.txt", 'other/deep/c.txt', 'a.txt']) {
        if (!remote.canHold(to)) continue;
        const expected = await remote.listed(from);
        const info = await remote.adapter.moveFile?.(from, to, { expected });
        await remote.demandFiles([[to, 'moving']]);
        demand(info, 'moveFile returned no version');
        demandTruth('its result', info, utf8('moving'));
        demandSameRevision('its result', info, await remote.listed(to));
        from = to;
      }
    },
  },
  {
    name: 'moveFile keeps the time',
    needs: ['moveFile'],
    async check(remote) {
      await remote.put('a.txt', 'a', { lastModified: EDIT_TIME });
      const before = (await remote.listed('a.txt')).lastModified.getTime();
      await remote.adapter.moveFile?.('a.txt', 'b.txt');
      const after = (await remote.listed('b.txt')).lastModified;
      // A service that keeps no edit time dates a file by when it was stored, and may do so again.
      const keepsTimes = before === EDIT_TIME.getTime();
      demand(!keepsTimes || after.getTime() === before, `it became ${after.toISOString()}`);
    },
  },
  {
    name: 'moveFile never replaces another file',
    needs: ['moveFile'],
    async check(remote) {
      const files = ['a.txt', 'b.txt'].map((path) => [path, path] as const);
      await remote.roundTrip(files);
      const move = (from: string): Promise<unknown> | undefined =>
        remote.adapter.moveFile?.(from, 'b.txt');
      await demandRejection('moving onto a file', () => move('a.txt'), 'REMOTE_CHANGED');
      await demandRejection('moving a missing file', () => move('missing.txt'));
      await remote.demandFiles(files);
    },
  },
  {
    name: 'moveFile removes the folders that it empties',
    needs: ['moveFile'],
    async check(remote) {
      await remote.put('x/y/a.txt', 'a');
      await remote.adapter.moveFile?.('x/y/a.txt', 'a.txt');
      await remote.put('x', 'a file');
      await remote.demandFiles([
        ['a.txt', 'a'],
        ['x', 'a file'],
      ]);
    },
  },
  {
    name: 'moveFile can change case alone',
    needs: ['moveFile'],
    async check(remote) {
      await remote.put('Docs/Note.txt', 'note');
      await remote.adapter.moveFile?.('Docs/Note.txt', 'Docs/note.txt');
      await remote.demandFiles([['Docs/note.txt', 'note']]);
      await remote.adapter.moveFile?.('Docs/note.txt', 'docs/note.txt');
      await remote.demandFiles([['docs/note.txt', 'note']]);
    },
  },
  {
    name: 'moveFile honours expected',
    needs: ['moveFile', 'conditionalWrites'],
    async check(remote) {
      const { stale: expected } = await remote.twoVersions('a.txt');
      await demandRejection(
        'a move that expects an earlier version',
        () => remote.adapter.moveFile?.('a.txt', 'b.txt', { expected }),
        'REMOTE_CHANGED',
      );
      await remote.demandFiles([['a.txt', 'new']]);
    },
  },
];
