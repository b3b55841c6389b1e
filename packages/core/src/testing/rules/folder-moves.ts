import type { Remote } from '../remote.js';
import { demandRejection, demandSameRevision } from '../demands.js';
import type { Rule } from '../rule.js';

/** The engine moves a folder only in the place of moving its files. */
const needs = ['moveFolder', 'moveFile'] as const;

/** What `moveFolder` promises. */
export const FOLDER_MOVE_RULES: readonly Rule[] = [
  {
    name: 'moveFolder moves all that is in the folder, and nothing else',
    needs,
    async check(remote) {
      const others = ['d.txt', 'dd/a.txt', 'e/d/a.txt'].map((path) => [path, path] as const);
      let from = 'd';
      await remote.roundTrip([...others, ...filesIn(from)]);
      for (const to of ['renamed', "new/deep/é +%20#'", 'e/moved', 'd']) {
        if (!remote.canHold(to)) continue;
        await remote.adapter.moveFolder?.(from, to);
        await remote.demandFiles([...others, ...filesIn(to)]);
        from = to;
      }
    },
  },
  {
    name: 'moveFolder keeps revisions',
    needs,
    async check(remote) {
      await remote.put('d/sub/a.txt', 'a');
      const before = { ...(await remote.listed('d/sub/a.txt')) };
      await remote.adapter.moveFolder?.('d', 'e');
      demandSameRevision('the file before its move', before, await remote.listed('e/sub/a.txt'));
    },
  },
  {
    name: 'moveFolder never replaces or merges',
    needs,
    async check(remote) {
      const files = [...filesIn('d'), ['taken/c.txt', 'c'] as const, ['file', 'file'] as const];
      await remote.roundTrip(files);
      await demandRejection('moving onto a folder', move(remote, 'd', 'taken'), 'REMOTE_CHANGED');
      await demandRejection('moving onto a file', move(remote, 'd', 'file'), 'REMOTE_CHANGED');
      await demandRejection('moving a missing folder', move(remote, 'missing', 'e'));
      await remote.demandFiles(files);
    },
  },
  {
    name: 'moveFolder frees the old name, and removes the folders that it empties',
    needs,
    async check(remote) {
      await remote.roundTrip(filesIn('x/y/d'));
      await remote.adapter.moveFolder?.('x/y/d', 'd');
      await remote.put('x', 'a file');
      await remote.adapter.moveFolder?.('d', 'e');
      await remote.put('d/new.txt', 'new');
      await remote.demandFiles([...filesIn('e'), ['x', 'a file'], ['d/new.txt', 'new']]);
    },
  },
  {
    name: 'moveFolder changes case alone, or refuses and changes nothing',
    needs,
    async check(remote) {
      await remote.roundTrip(filesIn('Docs'));
      const name = await remote.adapter.moveFolder?.('Docs', 'docs').then(
        () => 'docs',
        () => 'Docs',
      );
      await remote.demandFiles(filesIn(name ?? ''));
    },
  },
];

function filesIn(folder: string): Array<readonly [string, string]> {
  return ['a.txt', 'sub/b.txt'].map((name) => [`${folder}/${name}`, name]);
}

function move(remote: Remote, from: string, to: string): () => Promise<void> | undefined {
  return () => remote.adapter.moveFolder?.(from, to);
}
