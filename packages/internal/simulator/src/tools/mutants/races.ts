import type { Patch } from '../bundle.js';

/** The safeguards against races, faults and deaths. */
export const AGAINST_RACES: Record<string, readonly Patch[]> = {
  'conditional write': [
    ['remote/remote-writer.ts', '? infoOf(file) : undefined', '? undefined : undefined'],
  ],
  'conditional create': [
    ['remote/remote-writer.ts', 'if (!file) return null;', 'if (!file) return undefined;'],
  ],
  'recheck on five methods': [
    ['remote/write-check.ts', 'if (adapter.conditionalWrites) return;', 'return;'],
  ],
  'recheck by content': [['remote/write-check.ts', 'if (!seen.sha256) return;', 'return;']],
  'local last look': [['local/placing.ts', 'lastLook(store, folders, replaced);', '']],
  'last look at a new name': [
    ['local/placing.ts', 'if (store.stat(path)) throw localChanged(path);', ''],
  ],
  'content check of a racy file': [
    ['local/local-writer.ts', 'if (seen.stampIsSafe && stampOf', 'if (stampOf'],
  ],
  'racy-stamp rule': [
    ['local/stamp.ts', 'return Math.max(0, Math.max(', 'return 0 * Math.max(0, Math.max('],
  ],
  'wait for the end of the tick': [['local/local-writer.ts', 'if (tickLeftMs > 0)', 'if (false)']],
  'flush above a state file': [
    ['local/store-files.ts', '? foldersAbove(path) :', '? [parentOf(path)] :'],
  ],
  'recheck for case twins': [
    ['remote/write-check.ts', 'return folded.has(foldCase(path));', 'return false;'],
  ],
  "flush of an uploaded file's name": [['engine/apply/apply-plan.ts', 'folders.touch(path);', ';']],
  'flush of a name before its intent': [
    ['engine/apply/apply-plan.ts', 'await folders.flush();', ''],
  ],
  'coarse ticks': [['local/stamp.ts', 'COARSE_TICK_MS = 2000', 'COARSE_TICK_MS = 20']],
  'change time in the stamp': [['local/stamp.ts', 'stat.ctimeMs, stat.ino]', 'stat.ino]']],
  'data flush': [['local/staging.ts', 'await this.#writer.flush(modifiedMs);', '']],
  'manifest flush': [['local/store-files.ts', 'await writer.flush();', '']],
  'folder flush before the journal': [
    [
      'state/ledger.ts',
      'this.#hasUnflushedBase = true; await this.#context.flushData();',
      'this.#hasUnflushedBase = true;',
    ],
  ],
  'folder flush before the manifest': [['state/ledger.ts', 'await flushData();', '']],
  'flush of a new folder': [
    [
      'local/folder-keeper.ts',
      "if (folder === '' || this.#anchored.has(folder)) return;",
      'return;',
    ],
  ],
  'flush of the trash': [['local/trash/keeper.ts', 'this.#folders.touch(kept.keptAt);', '']],
  "flush of a dead run's files": [['engine/plan-pass.ts', 'folders.touch(path);', '']],
  'atomic rename': [
    [
      'local/local-writer.ts',
      'return placeStaged(this.#context, this.#folders, staged, path);',
      'this.#folders.prepare(path); await stageCopy(this.#context, staged, path); return renamedFile(this.#context, path, staged.sha256, this.#context.store.stat(path));',
    ],
  ],
  'download verification': [
    ['remote/download-attempt.ts', 'if (sha256 && actual.sha256 !== sha256 &&', 'if (false &&'],
  ],
  'upload verification': [
    ['local/reading.ts', 'assertUnchanged(store, file);', ''],
    [
      'local/reading.ts',
      'if (sha256Of(content) !== file.sha256) throw localChanged(file.path);',
      '',
    ],
  ],
  'trash for a local loser': [
    [
      'engine/apply/steps.ts',
      "=== 'keepBoth' ? undefined : 'conflict'",
      "=== 'keepBoth' ? undefined : undefined",
    ],
  ],
  'trash for a remote loser': [
    [
      'engine/apply/conflicts.ts',
      'to: conflict.remote.path, keepReplaced: true',
      'to: conflict.remote.path, keepReplaced: false',
    ],
  ],
  'trash for what pull replaces': [
    ['engine/apply/steps.ts', "keepReplaced ? 'unsynced' :", 'keepReplaced ? undefined :'],
  ],
  'trash for deletes': [
    [
      'local/local-writer.ts',
      'store.rename(file.path, shelve());',
      'shelve(); store.removeFile(file.path);',
    ],
  ],
  'copy for keepBoth': [
    ['engine/apply/conflicts.ts', 'await copyAside(run, conflict.local)', 'undefined'],
  ],
  'unreadable is not deleted': [['session/sides.ts', 'local.unknown.add(keyOf(path));', ';']],
  'unlisted is not deleted': [['session/sides.ts', 'remote.unknown.add(keyOf(path));', ';']],
  'mass-delete guard': [['plan/guard.ts', 'isMass || heldBefore', 'heldBefore']],
  intents: [
    [
      'engine/plan-pass.ts',
      'if (base === undefined) ledger.dropIntent(key);',
      'if (true) ledger.dropIntent(key);',
    ],
  ],
  journal: [['state/stored-state.ts', 'await replayJournal(store, record, slicer)', 'NO_JOURNAL']],
  'name clash checks': [['plan/placement.ts', '?? clashOf(index, creation.key)', '']],
  'forbidden names': [['plan/placement.ts', 'side.naming.problemWith?.(creation.to) ??', '']],
  'Unicode matching': [['names/paths.ts', "path.normalize('NFC')", 'path']],
  'local edit beats delete': [
    ['plan/decide.ts', "'tracked' && localIsBase &&", "'tracked' && base &&"],
  ],
  'remote edit beats delete': [
    ['plan/decide.ts', "'tracked' && remoteIsBase &&", "'tracked' && base &&"],
  ],
  'base bound to remote': [['state/open-ledger.ts', 'ids.includes(current.owner.remote)', 'true']],
  'sweeping of litter': [['engine/open-run.ts', 'await listIfPresent(store, TEMP_FOLDER)', '[]']],
};
