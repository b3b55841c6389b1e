import { databaseBeside } from '../local/databases.js';
import { IGNORE_FILE } from '../names/ignore-rules.js';
import { keyOf, parentOf } from '../names/paths.js';
import type { Session } from '../session/session.js';
import type { Clock } from '../util/clock.js';
import { PendingPaths } from './pending-paths.js';
import { NEVER } from './schedule.js';
import type { LocalEvents, WatchedFolder } from './watched-folder.js';

/** Without events, the folder is scanned this often, or as rarely as keeps that to a tenth of the time. */
const SCAN_EVERY_MS = 1000;

/** Turns a folder's events into looks at the paths that they name. */
export class LocalChanges {
  readonly events: LocalEvents;
  readonly pending: PendingPaths;
  session: Session | undefined;
  readonly #clock: Clock;
  readonly #onDue: () => void;
  #scanAt = NEVER;

  /** `onDue` is called when `dueAt` has come closer. */
  constructor(folder: WatchedFolder, pending: PendingPaths, onDue: () => void) {
    this.#clock = folder.clock;
    this.pending = pending;
    this.#onDue = onDue;
    this.events = folder.listen((path, isWrite) => {
      if (!this.#isNoise(path, isWrite)) this.add(path);
    });
  }

  get dueAt(): number {
    return Math.min(this.pending.dueAt, this.#scanAt);
  }

  /** While the rules are being saved they may be missing or cut short, and nothing may be planned by them. */
  get areRulesChanging(): boolean {
    return this.pending.has(IGNORE_FILE);
  }

  add(path: string, goesOn = false): void {
    const before = this.dueAt;
    this.pending.add(path, this.#clock.elapsed(), goesOn);
    if (this.dueAt < before) this.#onDue();
  }

  /** Looks at the ripe paths, with no lock, no request and no read. Gives the keys of those that never went quiet. */
  async look(session: Session, signal: AbortSignal): Promise<Set<string>> {
    const start = this.#clock.elapsed();
    const { paths, growing } = this.pending.takeRipe(start);
    if (start >= this.#scanAt) paths.push('');
    for (const path of paths) session.hint(path);
    if (paths.includes('')) this.#scanAt = NEVER;
    if (paths.length === 0 || this.areRulesChanging) return growing;
    try {
      await session.lookTurn.run(1, () => session.scan({ ...session.parts, signal }));
    } finally {
      const end = this.#clock.elapsed();
      if (this.events.hasFailed && this.#scanAt === NEVER)
        this.#scanAt = end + Math.max(SCAN_EVERY_MS, 10 * (end - start));
    }
    // A database becomes free when the files beside it go.
    for (const database of paths.flatMap((path) => databaseBeside(keyOf(path)) ?? []))
      session.mark(database);
    if (paths.some((path) => !session.local.get(path) || path === '')) this.closeGone(session);
    return growing;
  }

  closeGone(session: Session): void {
    this.events.keepOnly((folder) => session.local.get(folder)?.kind === 'folder');
  }

  /** Whether anything has changed that a run could take on now. */
  hasNews(session: Session, growing: ReadonlySet<string>): boolean {
    for (const [key, isFresh] of session.restless) {
      if (isFresh && !session.claims.has(key) && (!this.pending.has(key) || growing.has(key)))
        return true;
    }
    return false;
  }

  #isNoise(path: string, isWrite: boolean): boolean {
    if (!this.session || path === '') return false;
    const { rules, local, skips } = this.session;
    const key = keyOf(path);
    if (parentOf(key) !== '' && rules.ignores(`${parentOf(key)}/`)) return true;
    // An ignored file that comes or goes still takes or frees a name.
    if (!isWrite || key === IGNORE_FILE) return false;
    const kind = local.get(path)?.kind;
    return kind === 'folder' || kind === 'ignored' || skips.has(databaseBeside(key) ?? '');
  }
}
