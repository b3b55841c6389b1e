import { Follower } from '../follower.js';
import { demand, withDeadline } from '../demands.js';
import type { Rule } from '../rule.js';

/** The engine follows a feed only where it can ask about a single file. */
const needs = ['feed', 'statFile'] as const;

/** What a `ChangeFeed` promises. Writes here carry no state, so they are another device's. */
export const FEED_RULES: readonly Rule[] = [
  {
    name: 'the feed tells of every new, edited and deleted file',
    needs,
    async check(remote, { feedLagMs }) {
      for (const path of ['edited', 'deleted', 'remade', 'old/deep/a.txt']) {
        await remote.put(path, 'old');
      }
      const follower = await Follower.start(remote, feedLagMs);
      for (const path of ['added', 'new/deep/a.txt', 'edited']) await remote.put(path, 'newer');
      await follower.catchUp('uploads');
      for (const path of ['deleted', 'remade', 'old/deep/a.txt']) {
        await remote.adapter.deleteFile(path);
      }
      for (const path of ['remade', 'old']) await remote.put(path, 'made again');
      await follower.catchUp('deletes');
    },
  },
  {
    name: 'the feed tells of both ends of a move, for each file',
    needs: [...needs, 'moveFile'],
    async check(remote, { feedLagMs }) {
      for (const path of ['a.txt', 'd/b.txt', 'd/sub/c.txt']) await remote.put(path, path);
      const follower = await Follower.start(remote, feedLagMs);
      await remote.adapter.moveFile?.('a.txt', 'd/moved.txt');
      await follower.catchUp('moveFile');
      await remote.adapter.moveFolder?.('d', 'e/renamed');
      await follower.catchUp('moveFolder');
    },
  },
  {
    name: 'a cursor can be read again',
    needs,
    async check(remote, { feedLagMs }) {
      await remote.put('deleted', 'old');
      const follower = await Follower.start(remote, feedLagMs);
      const afterCrash = follower.copy();
      await remote.put('new/a.txt', 'a');
      await remote.adapter.deleteFile('deleted');
      await follower.catchUp('the first read');
      await afterCrash.catchUp('going back to an earlier cursor');
    },
  },
  {
    name: 'a cursor that is no use is never taken for the present',
    needs,
    async check(remote, { feedLagMs }) {
      const follower = await Follower.start(remote, feedLagMs);
      await remote.put('a.txt', 'a');
      follower.cursor = 'text from another release';
      const isRefused = await follower.feed.read(follower.cursor, { state: new Map() }).then(
        () => false,
        () => true,
      );
      if (!isRefused) await follower.catchUp('a cursor that it never gave');
    },
  },
  {
    name: 'a quiet feed asks for no listing',
    needs,
    async check(remote, { feedLagMs }) {
      await remote.put('a.txt', 'a');
      const follower = await Follower.start(remote, feedLagMs);
      await follower.readUntil((hasListed) => (hasListed ? 'read gave only null' : undefined));
      const { pollIntervalMs = 1 } = follower.feed;
      demand(pollIntervalMs > 0, `pollIntervalMs is ${pollIntervalMs}`);
    },
  },
  {
    name: 'feed.wait ends on a change after its cursor, and when it is cancelled',
    needs,
    async check(remote, { feedLagMs }) {
      if (!remote.adapter.feed?.wait) return;
      const follower = await Follower.start(remote, feedLagMs);
      const watcher = new AbortController();
      const wait = async (): Promise<void> =>
        follower.feed.wait?.(follower.cursor, { signal: watcher.signal });
      const demandEnd = (when: string, task: () => Promise<unknown>): Promise<void> =>
        withDeadline(`it did not end ${when} within feedLagMs`, feedLagMs, task);
      try {
        await demandEnd('on a change', () => Promise.all([wait(), remote.put('a.txt', 'a')]));
        await demandEnd('on a change that came before the call', wait);
        await follower.catchUp('a wait');
        const cancelled = wait().catch(() => {});
        watcher.abort();
        await demandEnd('when its signal aborted', () => cancelled);
      } finally {
        watcher.abort();
      }
    },
  },
];
