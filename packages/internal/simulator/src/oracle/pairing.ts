import type { SyncResult } from '@cloud-sync/core';
import type { Start } from '../history.js';
import {
  type Content,
  fold,
  hashOf,
  isWithin,
  type Tree,
  TWIN_MARK,
  versionsIn,
} from '../world/tree.js';
import type { PathChange } from './effects.js';
import { PathStory, type Side } from './path-story.js';
import type { Verdict } from './verdict.js';

/** One change that a run made to one path. */
export interface Effect extends PathChange {
  side: Side;
  /** The other path of a move, under which the run reports it. */
  movedTo: string | undefined;
  isReplyLost: boolean;
  /** The remote has no conditional write, and `before` came after the run's last look. */
  isInWindow: boolean;
}

/** What the oracle sees of a device and a remote. */
export interface View {
  tree(side: Side): Tree;
  trash(): Tree;
}

const CONFLICT_COPY = /\(conflict /i;

/** Judges the runs of one device against one remote. */
export class Pairing {
  readonly #stories = new Map<string, PathStory>();
  readonly #view: View;
  readonly #verdict: Verdict;
  #options: Start['options'] | undefined;
  #seesAll = true;
  #movedTo = new Map<string, string>();
  /** For each path that the run overwrote: the complaint to make if it calls that a conflict. */
  #ifConflict = new Map<string, () => void>();
  /** The side whose files the guard has to protect in this run. */
  #guarded: Side | undefined;
  #guardedDeletes = 0;

  constructor(view: View, verdict: Verdict) {
    this.#view = view;
    this.#verdict = verdict;
  }

  runBegan({ options, hints }: Start): void {
    const [local, remote] = [this.#view.tree('local'), this.#view.tree('remote')];
    this.#options = options;
    this.#seesAll = !hints?.assumeRemoteUnchanged;
    this.#ifConflict = new Map();
    this.#movedTo = new Map();
    for (const key of [...local.keys(), ...remote.keys()]) this.#story(key);
    for (const [key, story] of this.#stories)
      story.runBegan(local.get(key) ?? null, remote.get(key) ?? null);
    const [full, side] = local.size === 0 ? [remote, 'remote' as const] : [local, 'local' as const];
    const isWipe =
      Math.min(local.size, remote.size) === 0 &&
      full.size >= 2 &&
      [...full].every(([key, content]) => {
        const story = this.#story(key);
        return [...story.bases, ...story.excusedBases].every((base) => base === content);
      });
    const isWatched = isWipe && !options.allowMassDelete && !options.ignore;
    this.#guarded = isWatched ? side : undefined;
    this.#guardedDeletes = 0;
    if (isWatched) this.#verdict.count('run: faced a wipe');
  }

  /** A user, or a run of another pairing, changed a file. */
  changed(side: Side, key: string, content: Content): void {
    const story = this.#story(key);
    story.changed(side);
    if (side === 'local') story.undone = null;
    if (side === 'local') story.isLocalUnseen = !this.#options;
    if (!this.#options) return;
    this.#guarded = undefined;
    for (const version of content?.split(TWIN_MARK) ?? [null]) story.see(side, version);
  }

  /** The run opened a file. Where case is ignored, that may be by a spelling that it no longer has. */
  opened(side: Side, path: string, content: string): void {
    this.#story(path.normalize()).see(side, content);
  }

  /** The run itself changed a file. */
  landed(effect: Effect): void {
    const { side, key, before, after } = effect;
    const story = this.#story(key);
    if (effect.movedTo !== undefined) this.#movedTo.set(key, effect.movedTo);
    const isFromOtherSide = story.seen[side === 'local' ? 'remote' : 'local'].has(after);
    if (before?.includes(TWIN_MARK) || after?.includes(TWIN_MARK)) {
      // The engine leaves twins alone from now on, so neither has a base.
      this.changed(side, key, after);
      if (after?.includes(TWIN_MARK)) this.#verdict.count('step: made Unicode twins');
      if (isFromOtherSide) story.bases.add(after);
      return;
    }
    // The repeat of a request whose reply was lost may change nothing.
    if (before === after && !isFromOtherSide) return;
    if (before !== null && before !== after) this.#judgeLoss(effect, before, story);
    if (!isFromOtherSide && effect.isInWindow && after !== null) {
      // A move carried off a write that came after the last look. To the run, it moved its own file.
      this.#verdict.count('allowed: write after the last look');
      for (const content of story.seen.local) story.bases.add(content);
      this.changed(side, key, after);
      return;
    }
    if (!isFromOtherSide) {
      if (after === null)
        this.#verdict.fail('unproven delete', `${side} "${key}" was on both sides`);
      else if (!(side === 'local' && before === null && CONFLICT_COPY.test(key)))
        this.#verdict.fail(
          'invented file',
          `${side} "${key}" got ${after}, which the other side never had`,
        );
      // A conflict's copy is a new file, whatever had its name before.
      story.bases.add(null);
      this.changed(side, key, after);
      return;
    }
    story.undone = null;
    // A second conflict over the same version makes its copy again, even if a user deleted the first.
    const isCopy =
      side === 'local' &&
      before === null &&
      CONFLICT_COPY.test(key) &&
      [...this.#view.tree('local')].some(([other, content]) => other !== key && content === after);
    if (after !== null && before !== after && !isCopy) this.#judgeArrival(effect, after, story);
    const now = {
      local: this.#view.tree('local').get(key) ?? null,
      remote: this.#view.tree('remote').get(key) ?? null,
    };
    story.landed(side, before, { ...now, [side]: after }, effect.isReplyLost);
    if (isCopy) story.bases.add(null);
    if (now[side] !== after) this.changed(side, key, now[side]);
  }

  powerWasCut(): void {
    for (const story of this.#stories.values()) story.powerWasCut();
  }

  rolledBack(key: string, undone: Content, restored: Content): void {
    const story = this.#story(key);
    if (story.rolledBack(undone, restored)) return;
    const { isLocalUnseen } = story;
    this.changed('local', key, restored);
    // A folder that went back to its earlier spelling has lost none of its files.
    const isRespelled = [...this.#view.tree('local')].some(
      ([other, content]) => fold(other) === fold(key) && content === undone,
    );
    if (!isLocalUnseen && !isRespelled) story.undone = undone;
  }

  /** Without a result, the run died or failed. */
  runEnded(result?: SyncResult): void {
    const options = this.#options;
    this.#options = undefined;
    if (!options) return;
    if (!result) {
      for (const story of this.#stories.values()) story.runFailed();
      return;
    }
    for (const { path, resolution } of result.changes)
      if (resolution) this.#ifConflict.get(path)?.();
    for (const { path, local, remote } of result.unresolvedConflicts) {
      const isEither = (base: Content): boolean =>
        base !== null && [local.sha256, remote.sha256].includes(hashOf(base));
      this.#complaintIf(
        this.#story(path),
        isEither,
        'false conflict',
        `"${path}" changed on one side only`,
      )();
    }
    const outOfView = [
      ...[...result.errors, ...result.skipped].flatMap(({ path }) => path?.normalize() ?? []),
      ...(options.ignore ?? []).map((pattern) => pattern.slice(1)),
    ];
    for (const [key, story] of this.#stories) {
      // A failed move is reported under its new path alone, but is still open at the old one too.
      const mayHaveFailed =
        result.errors.length > 0 &&
        this.#view.tree('local').get(key) !== this.#view.tree('remote').get(key);
      story.runFinished(
        this.#seesAll &&
          !outOfView.some((path) => isWithin(key, path) || this.#movedTo.get(key) === path),
        mayHaveFailed,
      );
    }
  }

  #judgeLoss({ side, key, after, isInWindow }: Effect, before: string, story: PathStory): void {
    const { direction, deletes } = this.#options ?? {};
    const verdict = this.#verdict;
    const isInTrash = (): boolean => versionsIn(this.#view.trash()).includes(before);
    const isElsewhere = (where: Side): boolean =>
      versionsIn(this.#view.tree(where)).includes(before);
    const subject = `${before} at ${side} "${key}"`;
    if (after === null && this.#guarded === side && ++this.#guardedDeletes >= 2)
      verdict.fail('mass delete', `${subject} was deleted unapproved`);
    if (after === null && deletes === 'never')
      verdict.fail('unproven delete', `${subject} went although deletes are off`);
    if (side === 'local' && after === null && !isInTrash() && !isElsewhere('local'))
      verdict.fail('lost version', `${subject} was deleted, and is not in the trash`);
    if (direction === 'push' && (after !== null || deletes === 'mirror'))
      return verdict.giveUp(before);
    if (side === 'remote' && story.undone === before && !isInTrash())
      verdict.fail('lost version', `${subject} went because a power cut took the local file`);
    if (story.bases.has(before)) return;
    if (after === null ? deletes === 'mirror' : isInTrash() || isElsewhere('local')) return;
    // A user may delete a conflict's copy before the run has replaced the original.
    const wasCopied = [...this.#stories].some(
      ([other, { seen }]) => CONFLICT_COPY.test(other) && seen.local.has(before),
    );
    if (side === 'local' && after !== null && wasCopied && verdict.expendable.has(before)) return;
    if (isInWindow) return verdict.allowWindow(before);
    if (story.excusedBases.has(before)) return verdict.allowUnrecorded('older base');
    verdict.fail(
      after === null ? 'unproven delete' : 'lost version',
      `${subject} was never synced, and was destroyed`,
    );
  }

  #judgeArrival({ side, key, before, isInWindow }: Effect, after: string, story: PathStory): void {
    const { direction = 'bidirectional', deletes = 'tracked' } = this.#options ?? {};
    // To its run, a write in the window may have been one to a free name.
    const isToFreeName = before === null || isInWindow;
    if (direction !== 'bidirectional' || (isToFreeName && deletes === 'never')) return;
    const check = before === null ? 'came back' : 'false conflict';
    this.#complaintIf(
      story,
      (base) => base === after,
      check,
      `${side} "${key}" was put back to ${after}`,
    )();
    // The run may have met a conflict with a file that was gone by the time its write landed.
    if (before === null && isInWindow) this.#ifConflict.set(key, () => {});
    if (before === null) return;
    const complaint = this.#complaintIf(
      story,
      (base) => base === before || base === after,
      'false conflict',
      `"${key}" changed on one side only`,
    );
    // A path that is written twice in a run does not show which write the conflict was about.
    this.#ifConflict.set(key, this.#ifConflict.has(key) ? () => {} : complaint);
  }

  /** A complaint that stands if every base that the device could hold rules the act out. */
  #complaintIf(
    story: PathStory,
    rulesOut: (base: Content) => boolean,
    check: string,
    detail: string,
  ): () => void {
    if (![...story.bases].every(rulesOut)) return () => {};
    if ([...story.excusedBases].every(rulesOut)) return () => this.#verdict.fail(check, detail);
    return () => this.#verdict.allowUnrecorded(check);
  }

  #story(key: string): PathStory {
    const story = this.#stories.get(key) ?? new PathStory();
    this.#stories.set(key, story);
    return story;
  }
}
