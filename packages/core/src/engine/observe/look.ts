import { callsForNewPlan, isOutage, stopsRun } from '../../errors/reactions.js';
import { SyncError } from '../../errors/sync-error.js';
import { IGNORE_FILE } from '../../names/ignore-rules.js';
import { KnownFiles } from '../../remote/known-files.js';
import { type FeedPage, fetchChanges, fetchListing, type Listing } from '../../remote/listing.js';
import { ruleFileOf } from '../../session/rules.js';
import { AbortScope } from '../../util/abort.js';
import { DAY_MS, TimeSlicer } from '../../util/clock.js';
import { debug } from '../../util/debug.js';
import type { Run } from '../run.js';
import { statRemote } from './ask-remote.js';

/** Looking up more paths than this, and than a tenth of the files, costs more than a listing. */
const MOST_LOOK_UPS = 200;
const MOST_RULE_READS = 3;

export interface Wish {
  /** Whether every local path is looked at, and not the hinted ones alone. */
  everything: boolean;
  remote: boolean;
}

/** What the remote has said, and how many looks had been taken in when it was asked. */
type News = { looksBefore: number } & (
  | { page: FeedPage }
  | { listing: Listing; cursor: string | undefined }
);

/** Brings the session's trees up to date, and calls `then` before another look can change them. It writes nothing. */
export function look<T>(run: Run, wish: Wish, then: () => T): Promise<T> {
  const { session, remote, adapter, ledger } = run;
  const wantsRemote =
    wish.remote ||
    remote.looks === 0 ||
    remote.needsListing ||
    (!adapter.statFile && ledger.record.tables.doubted.size > 0);
  return session.claims.during(async (busy) => {
    // A poll asks before it takes its turn, so that a slow listing holds up no save.
    const early = wantsRemote && !wish.everything ? await askRemote(run, run.signal) : undefined;
    return session.lookTurn.run(1, async () => {
      if (wish.everything) session.hint('');
      // News that another look has overtaken could put an older version over a newer one.
      const isUsable = early?.looksBefore === remote.looks;
      const news = await scanWhile(run, async (signal) =>
        isUsable ? early : wantsRemote ? askRemote(run, signal) : undefined,
      );
      if (news) await takeIn(run, news, busy);
      if (news && 'page' in news && needsListing(run))
        await takeIn(run, await list(run, run.signal), busy);
      await followRules(run, busy);
      await session.scan(run, run.request.isDry);
      return then();
    });
  });
}

/** Reads the feed past the run's own writes, so that the next run finds it empty. */
export function catchUpWithFeed(run: Run): Promise<void> {
  const { session, ledger } = run;
  return session.claims.during((busy) =>
    session.lookTurn.run(1, async () => {
      const page =
        ledger.record.feed && (await readFeed(run, ledger.record.feed.cursor, run.signal));
      if (page) await takeIn(run, { looksBefore: 0, page }, busy);
    }),
  );
}

/** If one of the two fails, the other is stopped rather than awaited to its end. */
async function scanWhile<T>(run: Run, ask: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const scope = new AbortScope(run.signal);
  const stopBoth = (error: unknown): never => {
    scope.abort(error);
    throw error;
  };
  const asking = ask(scope.signal).catch(stopBoth);
  // `status` does not create a missing folder, and takes it for an empty one.
  const scanning = run.session
    .scan({ ...run, signal: scope.signal }, run.request.isDry)
    .catch(stopBoth);
  await Promise.allSettled([scanning, asking]);
  scope.close();
  scope.signal.throwIfAborted();
  return asking;
}

async function askRemote(run: Run, signal: AbortSignal): Promise<News> {
  const looksBefore = run.remote.looks;
  const { feed } = run.ledger.record;
  const page = feed && !needsListing(run) && (await readFeed(run, feed.cursor, signal));
  return page ? { looksBefore, page } : list(run, signal);
}

function needsListing({ adapter, ledger, remote, clock, settings }: Run): boolean {
  const { feed, files, tables } = ledger.record;
  if (!feed || !adapter.feed || !adapter.statFile || remote.needsListing) return true;
  if (settings.rehash && remote.looks === 0) return true;
  // A feed is a hint, and whatever it has missed is found within a day.
  const isOld = Math.abs(clock.now() - feed.listedMs) > DAY_MS;
  return isOld || tables.doubted.size > Math.max(MOST_LOOK_UPS, files.size / 10);
}

function readFeed(run: Run, cursor: string, signal: AbortSignal): Promise<FeedPage | null> {
  return fetchChanges(run.adapter, run.requests, cursor, wishesOf(run), signal).catch(
    (error: unknown) => {
      signal.throwIfAborted();
      // A cursor that is refused today would be refused on every run, and a listing needs none.
      if (!(error instanceof SyncError) || isOutage(error) || stopsRun(error)) throw error;
      debug(`listing, since the remote's changes could not be read: ${error.message}`);
      return null;
    },
  );
}

async function list(run: Run, signal: AbortSignal): Promise<News> {
  const { adapter, requests, remote } = run;
  const looksBefore = remote.looks;
  await run.reach();
  const { feed } = adapter;
  // Before the listing, so that no change falls between the two.
  const request = { doing: "start on the remote's changes", within: signal };
  const cursor =
    feed && adapter.statFile && (await requests.call(request, (options) => feed.start(options)));
  return {
    looksBefore,
    cursor,
    listing: await fetchListing(adapter, requests, wishesOf(run), signal),
  };
}

function wishesOf({ ledger, request, settings }: Run): { known: KnownFiles; readOnly: boolean } {
  return {
    known: new KnownFiles(ledger.record.files),
    readOnly: request.isDry || settings.direction === 'pull',
  };
}

async function takeIn(run: Run, news: News, busy: ReadonlySet<string>): Promise<void> {
  const { remote, ledger, clock, signal } = run;
  const { record } = ledger;
  const listedMs = 'page' in news ? (record.feed?.listedMs ?? 0) : clock.now();
  const slicer = new TimeSlicer(clock, signal);
  // Meanwhile no cursor describes the tree, should another run store it.
  record.feed = null;
  if ('page' in news) await remote.takeChanges(news.page, busy, slicer);
  else await remote.takeListing(news.listing, busy, slicer);
  const cursor = 'page' in news ? news.page.changes.cursor : news.cursor;
  if (typeof cursor === 'string' && !remote.needsListing) record.feed = { cursor, listedMs };
}

/** Nothing is planned without the remote's rules, so a file that changed since the look is read again. */
async function followRules(run: Run, busy: ReadonlySet<string>): Promise<void> {
  for (let reads = 1; ; reads++) {
    try {
      return await borrowRules(run);
    } catch (error) {
      const hasChanged = error instanceof SyncError && callsForNewPlan(error);
      if (!hasChanged || reads === MOST_RULE_READS) throw error;
    }
    if (!run.adapter.statFile) await takeIn(run, await list(run, run.signal), busy);
  }
}

/** Puts a remote `.syncignore` that this folder has yet to get in force, before anything is planned. */
async function borrowRules(run: Run): Promise<void> {
  const { session, remote, ledger, settings } = run;
  const { rules } = session;
  const doubt = ledger.record.tables.doubted.get(IGNORE_FILE);
  if (doubt !== undefined && run.adapter.statFile)
    remote.learn(doubt, await statRemote(run, doubt));
  const base = ledger.record.files.get(IGNORE_FILE);
  const ours = rules.local?.sha256;
  const isNews = (sha256: string | null | undefined): boolean =>
    !sha256 ||
    (sha256 !== ours && (sha256 !== base?.sha256 || (!ours && base.origin !== undefined)));
  const theirs = remote.get(IGNORE_FILE);
  const isOverwritten = settings.direction === 'push' && ours !== undefined;
  // An emptied one may be part of an accident that the guard has yet to see.
  const counts = theirs && theirs.sizeBytes !== 0 && !isOverwritten && !rules.ignores(IGNORE_FILE);
  if (!counts || !isNews(theirs.sha256)) {
    // Rules that ignore their own file never come down, and hold for as long as the remote has them.
    if (!theirs || theirs.sha256 !== rules.borrowed?.sha256 || !isNews(theirs.sha256))
      rules.borrowed = undefined;
    return;
  }
  let file = theirs.sha256 && theirs.sha256 === rules.borrowed?.sha256 ? rules.borrowed : undefined;
  if (!file) {
    const came = await run.downloader.read(theirs).catch((error: unknown) => {
      remote.doubt(theirs.path);
      throw error;
    });
    remote.set(IGNORE_FILE, came.file);
    file = { ...ruleFileOf(came.content), replacesLocal: false };
  }
  const replacesLocal =
    file.text !== '' &&
    (ours === undefined || ours === base?.sha256 || settings.direction === 'pull');
  rules.borrowed = isNews(file.sha256) ? { ...file, replacesLocal } : undefined;
}
