import { toLocalError } from '../errors/translate.js';
import type { LocalContext } from '../local/context.js';
import { msUntilStampIsSafe, stampOf } from '../local/stamp.js';
import { readWhole } from '../local/store-files.js';
import {
  IGNORE_FILE,
  type IgnoreRules,
  ignoreRules,
  ignoreWarnings,
  MISNAMED_IGNORE_FILES,
  misnamedWarning,
} from '../names/ignore-rules.js';
import type { SkippedPath } from '../types.js';
import { sha256Of } from '../util/bytes.js';
import { decodeText } from '../util/text.js';

/** A `.syncignore`, from either side. */
export interface RuleFile {
  sha256: string;
  text: string;
}

/** The ignore rules in force. */
export class Rules {
  ignores: IgnoreRules = () => false;
  local: RuleFile | undefined;
  /** The remote's file, for as long as it has changes that the local one lacks. */
  borrowed: (RuleFile & { replacesLocal: boolean }) | undefined;
  readonly #patterns: readonly string[];
  #slips: SkippedPath[] = [];
  #misnamed: string[] = [];
  #stamp: string | undefined;
  #texts: string | undefined;

  constructor(patterns: readonly string[]) {
    this.#patterns = patterns;
  }

  /** What the user may take for rules in force, but is none. */
  get warnings(): SkippedPath[] {
    return [...this.#slips, ...this.#misnamed.map(misnamedWarning)];
  }

  /** Says whether the rules have changed. */
  async refresh({ store, clock }: LocalContext): Promise<boolean> {
    try {
      this.#misnamed = MISNAMED_IGNORE_FILES.filter((name) => store.stat(name));
      const entry = store.stat(IGNORE_FILE);
      const stamp = entry ? stampOf(entry) : '';
      if (stamp !== this.#stamp) {
        const isSafe = !entry || msUntilStampIsSafe(entry, clock.now()) === 0;
        const bytes = entry && (await readWhole(store, IGNORE_FILE));
        this.local = bytes ? ruleFileOf(bytes) : undefined;
        this.#stamp = isSafe ? stamp : undefined;
      }
    } catch (error) {
      // Going on without it would upload what the user meant to keep to themselves.
      throw toLocalError(error, `read ${IGNORE_FILE}, which must be a plain file`);
    }
    const { borrowed, local } = this;
    const own = (borrowed?.replacesLocal ? borrowed : local)?.text ?? '';
    const other = borrowed?.replacesLocal ? undefined : borrowed?.text;
    const texts = JSON.stringify([own, other]);
    if (texts === this.#texts) return false;
    const ours = ignoreRules(own, this.#patterns);
    // Until a conflict between the two is settled, what either side holds back stays back.
    const theirs = other === undefined ? undefined : ignoreRules(other, this.#patterns);
    this.ignores = theirs ? (key) => ours(key) || theirs(key) : ours;
    this.#slips = ignoreWarnings(own, this.#patterns);
    this.#texts = texts;
    return true;
  }
}

export function ruleFileOf(bytes: Uint8Array): RuleFile {
  return { sha256: sha256Of(bytes), text: decodeText(bytes) };
}
