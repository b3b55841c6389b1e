import type { Patch } from '../bundle.js';

/** The safeguards of feeds, watchers and merges. */
export const OF_THE_RESIDENT: Record<string, readonly Patch[]> = {
  'cursor before the listing': [
    [
      'engine/observe/look.ts',
      "'page' in news ? news.page.changes.cursor : news.cursor",
      "'page' in news ? news.page.changes.cursor : news.cursor && (await run.adapter.feed.start())",
    ],
  ],
  'daily listing': [['engine/observe/look.ts', 'return isOld ||', 'return']],
  "feed's paths are looked up": [['session/remote-tree.ts', '...(changes.paths ?? []),', '']],
  'feed follows a folder move': [
    ['session/remote-tree.ts', 'if (this.#adapter.feed)', 'if (false)'],
  ],
  'delete in a restored folder': [
    ['engine/plan-pass.ts', 'if (base && !base.origin) continue;', ''],
  ],
  'draft of the adapter state': [
    [
      'remote/state-draft.ts',
      'if (this.#state.get(key) === value) this.#changes.delete(key);',
      'if (true) this.#state.set(key, value);',
    ],
  ],
  'reload after another process': [
    [
      'engine/open-run.ts',
      'if (isDeepStrictEqual(stamp, session.stamp)) return;',
      'if (session.stamp) return;',
    ],
  ],
  'reload after a failed flush': [
    ['state/ledger.ts', 'await this.#context.flushData(); if (this.#mayBe', 'if (this.#mayBe'],
  ],
  'slow full check': [['watch/schedule.ts', 'FULL_CHECK_MS = 3_600_000', 'FULL_CHECK_MS = 1e15']],
  'rescan of a disk that is back': [
    ['session/session.ts', "!isAsListed(context.store, this.local, '')", 'false'],
  ],
  'burst of deletes': [['engine/plan-pass.ts', 'if (waitMs === 0) return', 'if (true) return']],
  claims: [['session/claims.ts', 'hasOthers && others.obstacleTo(key)', 'false']],
  'merge keeps both edits': [
    ['engine/apply/combine.ts', 'mergeText(baseText,', 'mergeText(theirs,'],
  ],
  'trash for what was merged': [
    [
      'engine/apply/combine.ts',
      "replace(staged, local, 'conflict')",
      'replace(staged, local, undefined)',
    ],
  ],
};
