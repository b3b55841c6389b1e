import { hasCode } from '../../errors/sync-error.js';
import { demand, demandRejection, utf8 } from '../demands.js';
import type { Rule } from '../rule.js';

/**
 * What `conditionalWrites` promises. Versions here always differ in content, since a revision may
 * be a hash, and writes never race, since an adapter may only look just before it commits.
 */
export const CONDITION_RULES: readonly Rule[] = [
  {
    name: 'a write goes through when expected holds',
    needs: ['conditionalWrites'],
    async check(remote) {
      const created = await remote.put('a.txt', 'one', { expected: null });
      await remote.put('a.txt', 'two', { expected: created ?? (await remote.listed('a.txt')) });
      await remote.put('a.txt', 'three', { expected: await remote.listed('a.txt') });
      await remote.demandFiles([['a.txt', 'three']]);
      const expected = (await remote.adapter.listFiles({ known: new Map() })).get('a.txt');
      demand(expected, '"a.txt" is missing from the listing');
      await remote.adapter.deleteFile('a.txt', { expected });
      await remote.demandPaths([]);
    },
  },
  {
    name: 'uploadFile refuses when expected does not hold',
    needs: ['conditionalWrites'],
    async check(remote) {
      const { stale, current } = await remote.twoVersions('a.txt');
      const refuse = (what: string, expected: typeof stale | null): Promise<void> =>
        demandRejection(
          what,
          () => remote.adapter.uploadFile('a.txt', utf8('intruder'), { expected }),
          'REMOTE_CHANGED',
        );
      await refuse('an upload that expects no file', null);
      await refuse('an upload that expects an earlier version', stale);
      await remote.demandFiles([['a.txt', 'new']]);
      await remote.adapter.deleteFile('a.txt');
      await refuse('an upload that expects a deleted version', current);
      await remote.demandPaths([]);
    },
  },
  {
    name: 'deleteFile refuses when expected does not hold',
    needs: ['conditionalWrites'],
    async check(remote) {
      const { stale: expected } = await remote.twoVersions('a.txt');
      await demandRejection(
        'a delete that expects an earlier version',
        () => remote.adapter.deleteFile('a.txt', { expected }),
        'REMOTE_CHANGED',
      );
      await remote.demandFiles([['a.txt', 'new']]);
      // A file that is already gone is both "no error" and "not what was expected".
      await remote.adapter.deleteFile('gone.txt', { expected }).catch((error: unknown) => {
        if (!hasCode(error, 'REMOTE_CHANGED')) throw error;
      });
    },
  },
];
