import type { Patch } from '../bundle.js';

/** The safeguards against restores, slips and broken programs. */
export const AGAINST_ACCIDENTS: Record<string, readonly Patch[]> = {
  'trash for a replaced file': [
    ['engine/apply/steps.ts', "'unsynced' : 'replaced';", "'unsynced' : undefined;"],
  ],
  'trash for what an older file replaces': [
    ['plan/decide.ts', 'local.modifiedMs < base.modifiedMs ||', ''],
  ],
  'second reading of the clock': [
    ['local/trash/ageing.ts', 'isExpired: (ms) => readMs -', 'isExpired: (ms) => now -'],
  ],
  'clock that leaps by years': [
    ['local/trash/ageing.ts', 'Math.abs(now - readMs) > YEAR_MS', 'false'],
    ['local/trash/ageing.ts', 'now < readMs - DAY_MS', 'false'],
  ],
  'ignored is not deleted': [
    ['engine/observe/read-local.ts', "origin: 'unseen'", 'origin: undefined'],
  ],
  'restored manifest is known': [
    ['state/open-ledger.ts', 'wasRestored(store, current.owner)', 'false'],
  ],
  'copied folder is known': [['state/open-ledger.ts', "file.origin ??= 'copy';", ';']],
  'mirror spares what a copy lacks': [
    [
      'plan/planner.ts',
      'if (!isSpared) return decision;',
      "if (true) return decision === 'spare' ? (local ? 'deleteLocal' : 'deleteRemote') : decision;",
    ],
  ],
  'look-up before a local delete': [
    ['engine/observe/ask-remote.ts', 'const asked = adapter.statFile', 'const asked = false'],
  ],
  'guard against emptying': [['plan/planner.ts', 'replacements.filter(emptiesFile)', '[]']],
  'undecided losses count': [['plan/guard.ts', 'losses.length + undecided', 'losses.length']],
  'new files thin out no loss': [['engine/plan-pass.ts', 'run.trackedAtDelay ?? count', 'count']],
  'a new shelf is flushed': [['local/trash/keeper.ts', 'this.#folders.touch(folder);', ';']],
  "a dead run's manifest is flushed": [['state/ledger.ts', 'journal?.lines === 0', 'false']],
  'a hold is stored at once': [['state/ledger.ts', "['adapter', 'held']", "['adapter']"]],
  'a wipe of new files is no churn': [['session/burst.ts', 'return gone < 2 ||', 'return true ||']],
  'a path with news does not rest': [['engine/plan-pass.ts', 'isDue = hasNews ||', 'isDue =']],
  'only successors are excused': [
    ['session/burst.ts', 'this.#successors.has(key)', 'this.#born.has(key)'],
  ],
  'parked base of a restored folder': [
    ['state/open-ledger.ts', 'each.owner.lineage !== lineage', 'isRestored'],
  ],
  'approval by list': [['plan/guard.ts', '!allowMassDelete.has(key)', 'false']],
  'remote rules come first': [['engine/observe/look.ts', 'await followRules(run, busy);', '']],
  'changed remote rules are read again': [
    ['engine/observe/look.ts', 'RULE_READS = 3', 'RULE_READS = 1'],
  ],
  'full remote stops nothing else': [
    [
      'engine/apply/step-runner.ts',
      'if (stopsRun(error) ||',
      "if (stopsRun(error) || error.code === 'QUOTA_EXCEEDED' ||",
    ],
  ],
  'fallback for a refused move': [
    ['engine/apply/steps.ts', 'if (!isRefusal(error)) throw error;', 'throw error;'],
  ],
  'bare mount point stays bare': [
    ['local/store-files.ts', 'if (folder === STATE_FOLDER) assertNotVanished(store);', ''],
  ],
  'roots are stored': [['state/roots.ts', 'roots.hasChanges && !isDry', 'false']],
  'replaced file keeps its mode': [
    ['local/placing.ts', 'permissions !== entry.permissions', 'false'],
  ],
  'replaced file keeps its owner': [['local/placing.ts', 'store.setOwner?.(path, uid, gid);', ';']],
  'private trash': [['local/trash/keeper.ts', 'original.permissions | 0o700', '0o755']],
  'open database waits': [
    ['local/databases.ts', 'if (!wal && !shm && !journal) return false;', 'return false;'],
  ],
  "database's log stays": [
    ['engine/observe/read-local.ts', 'if (isIgnored || isCompanion)', 'if (isIgnored)'],
  ],
  'litter goes with its folder': [
    ['session/sides.ts', 'session.isLitter(node.path)', 'false'],
    ['local/folder-keeper.ts', '!paths.every(this.#isLitter)', 'true'],
  ],
};
