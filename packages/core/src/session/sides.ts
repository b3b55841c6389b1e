import { isFile } from '../local/local-tree.js';
import { localFileOf } from '../local/hashing.js';
import { foldersAbove, keyOf } from '../names/paths.js';
import { emptySide, type SideName, type Sides } from '../plan/model.js';
import type { Pairing, Session } from './session.js';

/**
 * Cuts out of the trees what a plan over `scope` needs: those keys, and for each that a side lacks,
 * whatever could clash with its name there. Nothing is known at the `blind` keys.
 */
export function sidesFor(
  session: Session,
  pairing: Pairing,
  scope: ReadonlySet<string>,
  blind: ReadonlySet<string>,
): Sides {
  const { store, adapter } = session.parts;
  const sides: Sides = { local: emptySide(store.naming), remote: emptySide(adapter.naming) };
  const { local, remote } = sides;
  for (const path of session.local.obstacles.keys()) local.unknown.add(keyOf(path));
  for (const { path, foreign } of pairing.remote.skipped)
    if (!foreign) remote.unknown.add(keyOf(path));
  for (const [path, why] of pairing.ledger.record.tables.unusable) {
    if (why !== 'twin') continue;
    remote.unclear.add(keyOf(path));
    remote.bystanders.set(keyOf(path), 'file');
  }

  const add: Record<SideName, (key: string) => boolean> = {
    local: (key) => addLocal(session, sides, key, scope.has(key)),
    remote: (key) => {
      const file = pairing.remote.get(key);
      if (!file) return false;
      if (scope.has(key) || !session.rules.ignores(key)) remote.files.set(key, file);
      else remote.bystanders.set(key, 'file');
      return true;
    },
  };
  const names = new Set<string>();
  for (const key of scope) {
    add.local(key);
    add.remote(key);
    if (blind.has(key)) local.unclear.add(key);
    if (local.files.has(key) === remote.files.has(key)) continue;
    for (const name of [key, ...foldersAbove(key)]) names.add(name);
  }
  for (const name of names) {
    for (const spelling of session.index().spellingsOf(name)) {
      for (const addTo of [add.local, add.remote]) {
        if (!scope.has(spelling)) addTo(spelling);
        // One file that stays is enough to show that the name is a folder's, and how it is spelled.
        for (const key of session.index().beneath(spelling))
          if (!scope.has(key) && addTo(key)) break;
      }
    }
  }
  return sides;
}

/** Says whether anything at the key holds its name. */
function addLocal(session: Session, { local }: Sides, key: string, isInScope: boolean): boolean {
  const nodes = session.local.at(key).filter(({ kind }) => kind !== 'folder');
  const [node] = nodes;
  if (!node) return false;
  if (nodes.length > 1) {
    local.unclear.add(key);
    local.bystanders.set(key, 'file');
  } else if (isFile(node)) {
    if (node.kind && isInScope) local.unclear.add(key);
    local.files.set(key, node.kind ? localFileOf(node.path, node.entry, '', false) : node);
  } else {
    // Litter goes with its folder, so it is in nobody's way.
    if (node.kind === 'ignored' && !node.isFolder && session.isLitter(node.path)) return false;
    local.bystanders.set(key, 'isFolder' in node && node.isFolder ? 'folder' : 'file');
  }
  return true;
}

/** Counts the files that take part on one side, tracked ones alone unless `all`, but not past `enough`. */
export function countFiles(
  session: Session,
  { ledger, remote }: Pairing,
  side: SideName,
  { all, enough }: { all: boolean; enough: number },
): number {
  if (all && side === 'local') return session.local.fileCount;
  let count = 0;
  for (const key of all ? remote.keys() : ledger.record.files.keys()) {
    const isThere = side === 'local' ? session.local.at(key).some(isFile) : remote.get(key);
    if (isThere && !session.rules.ignores(key) && ++count >= enough) break;
  }
  return count;
}
