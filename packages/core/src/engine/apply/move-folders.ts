import { stopsRun } from '../../errors/reactions.js';
import { messageOf, toLocalError } from '../../errors/translate.js';
import { keyOf } from '../../names/paths.js';
import { type FolderMove, findFolderMoves } from '../../plan/folder-moves.js';
import { StateFailure } from '../../state/ledger.js';
import type { SyncChange } from '../../types.js';
import { debug } from '../../util/debug.js';
import type { PlannedPass } from '../plan-pass.js';
import type { Run } from '../run.js';
import { intendMove } from './steps.js';

/**
 * Moves the remote folders that were renamed locally, and their base with them. What was edited or
 * deleted in them is left to the next plan. Gives undefined if it has tried none.
 */
export async function moveFolders(
  run: Run,
  { plan, sides }: PlannedPass,
): Promise<SyncChange[] | undefined> {
  if (!run.adapter.moveFolder || plan.renames.size === 0) return undefined;
  const moves = findFolderMoves(plan, sides).filter((move) => canMove(run, move));
  let changes: SyncChange[] | undefined;
  for (const move of moves) {
    run.session.listener.onWork?.();
    run.progress.enter('transferring');
    changes = (changes ?? []).concat(await moveFolder(run, move));
  }
  return changes;
}

/** Whatever else is in the folder goes along, which must neither hide a tracked file nor show an ignored one. */
function canMove(run: Run, { from, to, removals }: FolderMove): boolean {
  const { session, remote, ledger, adapter } = run;
  const [fromKey, toKey] = [keyOf(from), keyOf(to)];
  if (run.refusedMoves.has(fromKey) || adapter.naming?.problemWith?.(to)) return false;
  if (removals.some(({ key }) => run.refusedMoves.has(key) || ledger.record.tables.faults.has(key)))
    return false;
  if (
    remote.skipped.some(({ path, error }) => error && `${keyOf(path)}/`.startsWith(`${fromKey}/`))
  )
    return false;
  const leaving = new Set(removals.map(({ key }) => key));
  for (const key of session.index().beneath(fromKey)) {
    const isIgnoredThere = session.rules.ignores(toKey + key.slice(fromKey.length));
    if (leaving.has(key)) {
      if (isIgnoredThere) return false;
    } else if (remote.get(key) || ledger.record.files.has(key)) {
      if (!isIgnoredThere || !session.rules.ignores(key)) return false;
    }
  }
  return true;
}

async function moveFolder(run: Run, { from, to, removals }: FolderMove): Promise<SyncChange[]> {
  const { session, remote, ledger } = run;
  const { files } = ledger.record;
  const routes = [...session.index().beneath(keyOf(from))].flatMap((fromKey) => {
    const file = remote.get(fromKey);
    const path = [to, ...(file?.path ?? '').split('/').slice(from.split('/').length)].join('/');
    return file
      ? { fromKey, key: keyOf(path), file: { ...file, path }, base: files.get(fromKey) }
      : [];
  });
  run.refusedMoves.add(keyOf(from));
  if (
    session.claims.take(
      run,
      routes.flatMap(({ key, fromKey }) => [key, fromKey]),
    ).size <
    2 * routes.length
  )
    return [];
  try {
    // An entry at the new name proves a delete there, so a file that is only passing through gets one too.
    await Promise.all(
      routes.flatMap(({ fromKey, key, base }) =>
        base ? intendMove(run, 'remote', fromKey, key, base.sha256) : [],
      ),
    );
    await run.folders.assertNoFile(removals[0]?.remote.path ?? from);
    await run.remoteWriter.moveFolder(from, to);
  } catch (thrown) {
    run.signal.throwIfAborted();
    const error = toLocalError(thrown, `move "${from}"`);
    debug(`moving file by file: ${messageOf(error)}`);
    // It may have landed all the same.
    remote.needsListing = true;
    if (stopsRun(error) || error instanceof StateFailure) throw error;
    return [];
  }
  remote.noteMove(from, to);
  for (const { fromKey, key, file, base } of routes) {
    remote.setBase(
      key,
      base ? { ...base, remotePath: file.path === key ? undefined : file.path } : null,
      file,
    );
    remote.setBase(fromKey, null, null);
    run.request.only?.add(key);
  }
  await ledger.write();
  const moved = new Set(removals.map(({ key }) => key));
  return routes
    .filter(({ fromKey, key }) => moved.has(fromKey) && session.local.fileAt(key))
    .map(({ fromKey, key }) => ({ action: 'moveRemote', path: key, from: fromKey }));
}
