import type { Patch } from './bundle.js';

/** Each safeguard of the engine, with the patches that remove it. */
export const MUTANTS: Record<string, readonly Patch[]> = {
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
  'local last look': [['local/local-writer.ts', 'this.#lastLook(replaced);', '']],
  'last look at a new name': [
    ['local/local-writer.ts', 'if (store.stat(path)) throw localChanged(path);', ''],
  ],
  'content check of a racy file': [
    ['local/local-writer.ts', 'if (file.stampIsSafe) return;', 'return;'],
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
  "flush of an uploaded file's name": [
    ['engine/sync-engine.ts', 'editor.folders.touch(path);', ';'],
  ],
  'flush of a name before its intent': [
    ['engine/sync-engine.ts', 'await editor.folders.flush();', ''],
  ],
  'coarse ticks': [['local/stamp.ts', 'COARSE_TICK_MS = 2000', 'COARSE_TICK_MS = 20']],
  'change time in the stamp': [['local/stamp.ts', 'stat.ctimeMs, stat.ino]', 'stat.ino]']],
  'data flush': [['local/staging.ts', 'await this.#writer.flush(modifiedMs);', '']],
  'manifest flush': [['local/store-files.ts', 'await writer.flush();', '']],
  'folder flush before the journal': [
    ['state/journal.ts', 'if (claimsData) await this.#flushData();', ''],
  ],
  'folder flush before the manifest': [['state/ledger.ts', 'await flushData();', '']],
  'flush of a new folder': [
    [
      'local/folder-keeper.ts',
      "if (folder === '' || this.#anchored.has(folder)) return;",
      'return;',
    ],
  ],
  'flush of the trash': [
    ['local/local-writer.ts', 'await this.folders.flush(); return keptAt;', 'return keptAt;'],
    ['local/local-writer.ts', 'this.folders.touch(keptAt);', ''],
  ],
  "flush of a dead run's files": [['engine/observe.ts', 'run.editor.folders.touch(', 'void (']],
  'atomic rename': [
    [
      'local/local-writer.ts',
      'return this.#renameInto(staged, path, replaced);',
      `if (replaced) this.#context.store.removeFile(path);
      this.folders.prepare(path);
      await stageCopy(this.#context, staged, path);
      return this.#renameInto(staged, path, undefined);`,
    ],
  ],
  'download verification': [
    ['remote/downloader.ts', '(sha256 && actual.sha256 !== sha256) ||', ''],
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
    ['engine/conflicts.ts', "keepReplaced: resolution === 'useRemote'", 'keepReplaced: false'],
  ],
  'trash for a remote loser': [
    ['engine/conflicts.ts', 'keepReplaced: true', 'keepReplaced: false'],
  ],
  'trash for what pull replaces': [
    [
      'plan/decide.ts',
      "if (direction === 'pull') return 'downloadAndKeep';",
      "if (direction === 'pull') return 'download';",
    ],
  ],
  'trash for deletes': [
    [
      'local/local-writer.ts',
      'keptAt = this.#renameIntoTrash(file.path, file.path);',
      'store.removeFile(file.path);',
    ],
  ],
  'copy for keepBoth': [
    ['engine/applier.ts', 'await this.performer.copyAside(step.local)', 'undefined'],
  ],
  'unreadable is not deleted': [['plan/sighting.ts', 'this.side.unknown.add(key);', '']],
  'unlisted is not deleted': [['remote/listing.ts', 'sighting.side.unknown.add(keyOf(path));', '']],
  'mass-delete guard': [['plan/guard.ts', 'return isMassDelete ?', 'return false ?']],
  intents: [['engine/observe.ts', 'else ledger.note(key, base);', '']],
  journal: [['state/ledger.ts', 'await replayJournal(store, record);', ';']],
  'name clash checks': [['plan/placement.ts', '?? clashOf(index, creation.key)', '']],
  'forbidden names': [['plan/placement.ts', 'side.naming.problemWith?.(creation.to) ??', '']],
  'Unicode matching': [['names/paths.ts', "path.normalize('NFC')", 'path']],
  'local edit beats delete': [
    ['plan/decide.ts', "'tracked' && localIsBase &&", "'tracked' && base &&"],
  ],
  'remote edit beats delete': [
    ['plan/decide.ts', "'tracked' && remoteIsBase &&", "'tracked' && base &&"],
  ],
  'base bound to remote': [
    [
      'state/ledger.ts',
      'if (!stored.owner || stored.owner.remote === context.remoteId)',
      'if (stored)',
    ],
  ],
  'sweeping of litter': [['engine/sync-engine.ts', 'await tidy(() => clearLitter(run));', '']],
};
