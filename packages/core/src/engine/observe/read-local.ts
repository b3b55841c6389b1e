import { toLocalError } from '../../errors/translate.js';
import {
  COMPANION_SUFFIXES,
  databaseBeside,
  isDatabase,
  isOpenDatabase,
} from '../../local/databases.js';
import { readLocalFile } from '../../local/hashing.js';
import { assertUnchanged, localChanged } from '../../local/reading.js';
import { stampOf } from '../../local/stamp.js';
import type { StoreEntry } from '../../local/store.js';
import { foldersAbove, keyOf } from '../../names/paths.js';
import { assertUploadable } from '../../remote/size-limits.js';
import { TimeSlicer } from '../../util/clock.js';
import { forEachConcurrently } from '../../util/concurrency.js';
import { saveHashes } from '../chores.js';
import type { Pass, Run } from '../run.js';

const PARALLEL_READS = 8;
/** What a long pass has learned is stored this often, so that runs which die add up. */
export const SAVE_EVERY_MS = 5000;

/** Takes out of a pass what never travels, and blinds it to open databases. */
export async function narrowScope(run: Run, { scope, blind }: Pass): Promise<void> {
  const { session, store } = run;
  const { local, rules, skips } = session;
  const slicer = new TimeSlicer(run.clock, run.signal);
  // A database that is gone is spelled as the files that it left behind are.
  const spelled = (key: string): string =>
    local.at(key)[0]?.path ??
    COMPANION_SUFFIXES.flatMap((suffix) => local.at(key + suffix))
      .map(({ path }) => databaseBeside(path))
      .at(0) ??
    key;
  const hidden = new Set(
    [...local.obstacles.values()].flatMap(({ kind, path }) =>
      kind === 'skipped' ? keyOf(path) : [],
    ),
  );
  const databases = new Set<string>();
  for (const key of scope) {
    if (slicer.due) await slicer.yieldTurn();
    skips.delete(key);
    const isIgnored = rules.ignores(key);
    const database = isIgnored ? undefined : databaseBeside(key);
    const isCompanion =
      database !== undefined &&
      (hasRemoteLog(run, database) || (await isDatabase(store, spelled(database))));
    if (isCompanion && !rules.ignores(database)) databases.add(database);
    if (isIgnored || isCompanion) setAside(run, key, scope);
    else if (hidden.size > 0 && [key, ...foldersAbove(key)].some((above) => hidden.has(above)))
      loseSightOf(run, key);
    else if (COMPANION_SUFFIXES.some((suffix) => local.at(key + suffix).length > 0))
      databases.add(key);
  }
  for (const key of databases) {
    if (
      local.at(key).length + Number(scope.has(key)) === 0 ||
      !(await isOpenDatabase(store, spelled(key)))
    )
      continue;
    blind.add(key);
    skips.set(key, {
      path: key,
      reason: 'it is a database that is in use. It syncs once it is closed',
    });
    if (!session.restless.has(key)) session.restless.set(key, false);
  }
}

/** Hashes the local files of a pass that have changed. */
export async function hashScope(run: Run, pass: Pass): Promise<void> {
  const { session, clock, signal, request } = run;
  const { settleMs = 0, growing } = request.watch ?? {};
  const unhashed: Array<{ path: string; entry: StoreEntry }> = [];
  for (const key of pass.scope) {
    const [node, twin] = session.local.at(key).filter(({ kind }) => kind !== 'folder');
    if (node?.kind === 'unhashed' && !twin && !pass.blind.has(key)) unhashed.push(node);
  }
  const ageOf = (entry: StoreEntry): number => Math.abs(clock.now() - entry.mtimeMs);
  // Someone waits for the result of a whole run, so that gives young files the time to settle.
  const waits = request.looksAt === 'everything';
  const youngestMs = unhashed.reduce((least, { entry }) => Math.min(least, ageOf(entry)), settleMs);
  if (waits && youngestMs < settleMs) await clock.sleep(settleMs - youngestMs, signal);

  let saveAt = clock.elapsed() + SAVE_EVERY_MS;
  await forEachConcurrently(unhashed, PARALLEL_READS, async ({ path, entry: scanned }) => {
    const key = keyOf(path);
    const isGrowing = growing?.has(key) ?? false;
    try {
      const entry = isGrowing
        ? assertUnchanged(run.store, { path, stamp: '', isGrowing })
        : scanned;
      // Before any time goes into hashing a file that could not be sent, or that is still growing.
      if (run.settings.direction !== 'pull') assertUploadable(run.adapter, path, entry.size);
      if (settleMs > 0 && !isGrowing) assertUnchanged(run.store, { path, stamp: stampOf(entry) });
      if (!waits && !isGrowing && ageOf(entry) < settleMs / 2) throw localChanged(path);
      const file = await readLocalFile(run, path, entry, isGrowing);
      session.hashes.add(file);
      session.local.set(file);
    } catch (thrown) {
      signal.throwIfAborted();
      const error = toLocalError(thrown, `read "${path}"`, path);
      if (settleMs > 0 && error.code === 'LOCAL_CHANGED') {
        session.skips.set(key, { path, reason: 'it is still being written' });
        session.listener.onUnsettled?.(path);
      } else {
        session.local.set({ kind: 'failed', path, isFolder: false, error });
      }
    }
    if (request.isDry || clock.elapsed() < saveAt) return;
    saveAt = Number.POSITIVE_INFINITY;
    await saveHashes(run);
    saveAt = clock.elapsed() + SAVE_EVERY_MS;
  });
}

/** An earlier release may have uploaded a database's log, which only its own two files give away. */
function hasRemoteLog({ remote }: Run, database: string): boolean {
  return ['-wal', '-shm'].every((suffix) => remote.get(database + suffix));
}

function setAside(run: Run, key: string, scope: Set<string>): void {
  const { session, ledger } = run;
  const { tables, intents } = ledger.record;
  loseSightOf(run, key);
  if (intents.has(key)) ledger.dropIntent(key);
  for (const table of [tables.held, tables.conflicts]) table.delete(key);
  scope.delete(key);
  session.claims.release(run, key);
  session.rest(key);
}

/** A base entry proves a delete only for the time that the path was being looked at. */
function loseSightOf({ ledger, remote }: Run, key: string): void {
  const base = ledger.record.files.get(key);
  if (base && (base.origin ?? 'copy') === 'copy')
    remote.setBase(key, { ...base, origin: 'unseen' });
}
