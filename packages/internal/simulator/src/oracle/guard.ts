import type { Start } from '../history.js';
import { IGNORE_FILE, isWithin, type Tree } from '../world/tree.js';
import type { PathStory, Side } from './path-story.js';
import type { Verdict } from './verdict.js';

export const FREE_DELETES = 10;

/** Knows the files that the mass-delete guard has to protect from one device's runs. */
export class GuardWatch {
  readonly #stories: ReadonlyMap<string, PathStory>;
  readonly #verdict: Verdict;
  #side: Side = 'local';
  #keys = new Set<string>();
  #losses = 0;
  #isPinned = false;
  #isEmptying = false;
  #tracked = 0;

  constructor(stories: ReadonlyMap<string, PathStory>, verdict: Verdict) {
    this.#stories = stories;
    this.#verdict = verdict;
  }

  /** Protects `side` if so much is gone or emptied in `other` that any count must find it too much. */
  consider(side: Side, own: Tree, other: Tree, isMirror = false): void {
    const moved = new Set(other.values());
    const synced = [...own].filter(([key, content]) => this.#stories.get(key)?.surelyIs(content));
    // A mirror deletes untracked files too, so it is measured against them as well.
    const tracked = [...this.#stories].filter(
      ([key, story]) => story.mayBeTracked || (isMirror && own.has(key)),
    ).length;
    const gone = synced.filter(([key, content]) => !other.has(key) && !moved.has(content));
    const emptied = synced.filter(([key, content]) => content !== '' && other.get(key) === '');
    this.#tracked = tracked;
    const isMany = ({ length }: unknown[]): boolean => this.#isMany(length);
    const isAll = gone.length >= 2 && gone.length >= tracked;
    const doomed = [...(isMany(gone) || isAll ? gone : []), ...(isMany(emptied) ? emptied : [])];
    if (doomed.length === 0 || own.has(IGNORE_FILE) || other.has(IGNORE_FILE)) return;
    this.#verdict.count(`run: faced ${isMany(emptied) ? 'emptied files' : 'a wipe'}`);
    this.#side = side;
    this.#isEmptying = isMany(emptied);
    this.#keys = new Set(doomed.map(([key]) => key));
    this.#losses = 0;
  }

  /** Something else has changed, so the engine's count may rightly differ. */
  standDown(): void {
    if (!this.#isPinned) this.#keys.clear();
  }

  /** A run can't count the files that it could not read. The rest may then be too few to hold. */
  hide(path: string): void {
    // A file that is gone is still seen to be gone, unless its folder can't be read.
    const isHidden = (key: string): boolean =>
      isWithin(key, path) && (this.#isEmptying || key !== path);
    const left = [...this.#keys].filter((key) => !isHidden(key)).length;
    if (left < this.#keys.size && !this.#isMany(left)) this.standDown();
  }

  /** A run has added a file. If it is one that was gone, that makes the accident smaller. */
  added(side: Side, key: string, { allowMassDelete }: Start['options']): void {
    if (side !== this.#side) this.#release(key);
    // The user approved this wipe, so nothing is held, and a later run counts the new file too.
    if (allowMassDelete === true) this.standDown();
  }

  /** Stands by what it has just considered while `burst` brings that about. */
  async throughout(burst: () => Promise<void>): Promise<void> {
    this.#isPinned = true;
    await burst();
    this.#isPinned = false;
  }

  /** A run deleted or emptied a file. */
  destroyed(side: Side, key: string, { allowMassDelete }: Start['options']): void {
    if (side === this.#side && allowMassDelete === true) this.#release(key);
    const isApproved =
      typeof allowMassDelete === 'object' ? allowMassDelete.includes(key) : allowMassDelete;
    if (side === this.#side && this.#keys.has(key) && !isApproved && ++this.#losses >= 2)
      this.#verdict.fail('mass delete', `${side} "${key}" was deleted or emptied unapproved`);
  }

  #release(key: string): void {
    if (this.#keys.delete(key) && !this.#isMany(this.#keys.size)) this.standDown();
  }

  #isMany(count: number): boolean {
    return count > FREE_DELETES && count > this.#tracked / 2;
  }
}
