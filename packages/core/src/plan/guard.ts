import { sha256Of } from '../util/bytes.js';
import {
  type BaseFile,
  isOutOfView,
  type LocalFile,
  type Loss,
  type RemoteFile,
  type SideName,
  type Sides,
  type Transfer,
} from './model.js';

const EMPTY_SHA256 = sha256Of('');

/** This many files may always go, unless they are all that there is. */
export const FREE_LOSSES = 10;

export type LossKind = 'deleted' | 'emptied';

export interface GuardOptions {
  allowMassDelete: boolean | ReadonlySet<string>;
  heldBefore: { has(key: string): boolean };
  /** How many files a side has that a loss is measured against. It may stop counting at `enough`. */
  countTracked: (side: SideName, enough: number) => number;
  /** How many losses have already happened: in this run, and in the burst that it is part of. */
  countLost: (side: SideName, kind: LossKind) => { inRun: number; inBurst: number };
  /** Whether a file was made while an earlier loss of that burst was waiting. */
  isSuccessor: (side: SideName, key: string) => boolean;
}

export function emptiesFile(step: Transfer): boolean {
  const [source, target] =
    step.action === 'upload' ? [step.local, step.remote] : [step.remote, step.local];
  return isEmpty(source) && target !== undefined && !isEmpty(target);
}

/** The loss that seems to await a side at a path which can't be decided now, as when its look-up failed. */
export function seemingLoss(
  side: SideName,
  key: string,
  base: BaseFile | undefined,
  sides: Sides,
): LossKind | undefined {
  if (!base || !sides[side].files.has(key)) return undefined;
  const source = sides[side === 'local' ? 'remote' : 'local'];
  const file = source.files.get(key);
  // One that has yet to be hashed may be in the middle of a save.
  if (file) return file.sha256 !== '' && isEmpty(file) && !isEmpty(base) ? 'emptied' : undefined;
  const isGone = !base.origin && !source.bystanders.has(key) && !isOutOfView(source, key);
  return isGone ? 'deleted' : undefined;
}

/** A remote that lists no lengths may still list hashes. */
function isEmpty({ sizeBytes, sha256 }: LocalFile | RemoteFile | BaseFile): boolean {
  return sizeBytes === 0 || sha256 === EMPTY_SHA256;
}

/**
 * Sorts the unapproved losses of one side and kind. What was held once stays held, or files added
 * in the meantime would thin a wipe out until it passed. Approved losses still count, so that an
 * approval of most of a wipe does not let the rest through. So do the `undecided` ones.
 */
export function lossesToHold(
  side: SideName,
  kind: LossKind,
  losses: Loss[],
  undecided: number,
  { allowMassDelete, heldBefore, countTracked, countLost, isSuccessor }: GuardOptions,
): { held: Loss[]; passed: Loss[] } {
  if (allowMassDelete === true || losses.length === 0) return { held: [], passed: [] };
  const { inRun, inBurst } = countLost(side, kind);
  const ahead = losses.length + undecided;
  const count = ahead + inBurst;
  const remaining = countTracked(side, 2 * count + 1);
  const tracked = remaining + (kind === 'deleted' ? inBurst : 0);
  // Deletes that went one at a time, as an app replaced its only file, can meet while they wait.
  const older = losses.filter(({ key }) => !isSuccessor(side, key)).length;
  const takesAll = kind === 'deleted' && older + undecided + inRun >= 2 && ahead >= remaining;
  const isMass = takesAll || (count > FREE_LOSSES && count > tracked / 2);
  const unapproved = allowMassDelete
    ? losses.filter(({ key }) => !allowMassDelete.has(key))
    : losses;
  const isHeld = ({ key }: Loss): boolean => isMass || heldBefore.has(key);
  return { held: unapproved.filter(isHeld), passed: unapproved.filter((loss) => !isHeld(loss)) };
}
