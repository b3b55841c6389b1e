import type { StorageAdapter } from '../adapter/contract.js';
import { SyncError } from '../errors/sync-error.js';
import { messageOf } from '../errors/translate.js';
import { MiB } from '../limits.js';
import { Remote } from './remote.js';
import { withDeadline } from './demands.js';
import type { Rule, Setup } from './rule.js';
import { CONDITION_RULES } from './rules/conditions.js';
import { DOWNLOAD_RULES } from './rules/downloads.js';
import { FEED_RULES } from './rules/feed.js';
import { FILE_RULES } from './rules/files.js';
import { FOLDER_MOVE_RULES } from './rules/folder-moves.js';
import { MOVE_RULES } from './rules/moves.js';
import { NAME_RULES } from './rules/names.js';
import { STATE_RULES } from './rules/state.js';
import { UPLOAD_RULES } from './rules/uploads.js';
import { VERSION_RULES } from './rules/versions.js';

/** Options of `verifyAdapter`. */
export interface VerifyOptions {
  /** How many files go into one folder: more than the service lists a page. Default: 1,050. */
  manyFiles?: number;
  /** The size of the file for `uploadStream`: three parts or more. Default: just over 21 MiB. */
  largeFileBytes?: number;
  /** How long the feed may take to tell of a change. Default: 60,000. */
  feedLagMs?: number;
  /** How long one rule may take before it counts as broken. Default: 300,000. */
  timeoutMs?: number;
}

const RULES: readonly Rule[] = [
  ...FILE_RULES,
  ...NAME_RULES,
  ...VERSION_RULES,
  ...CONDITION_RULES,
  ...DOWNLOAD_RULES,
  ...UPLOAD_RULES,
  ...MOVE_RULES,
  ...FOLDER_MOVE_RULES,
  ...STATE_RULES,
  ...FEED_RULES,
];

/**
 * Checks an adapter against the contract, from any test runner. Resolves if it conforms, and
 * otherwise rejects with an `AggregateError` whose message names each broken rule.
 *
 * `makeAdapter` is called about once a rule, and must give an adapter over a new, empty remote.
 * An optional capability is checked only if the adapter has it.
 */
export async function verifyAdapter(
  makeAdapter: () => StorageAdapter | Promise<StorageAdapter>,
  options: VerifyOptions = {},
): Promise<void> {
  const { manyFiles = 1050, largeFileBytes = 21 * MiB + 123 } = options;
  const { feedLagMs = 60_000, timeoutMs = 300_000 } = options;
  assertCounts({ manyFiles, largeFileBytes, feedLagMs, timeoutMs });
  const setup: Setup = { makeAdapter, manyFiles, largeFileBytes, feedLagMs };
  const sample = await makeAdapter();
  const broken: Error[] = [];
  for (const rule of RULES) {
    if (!(rule.needs ?? []).every((capability) => sample[capability])) continue;
    try {
      await withDeadline('it did not finish within timeoutMs', timeoutMs, async () => {
        const remote = new Remote(await makeAdapter());
        if (!rule.beforeEnsureFolder) await remote.open();
        await rule.check(remote, setup);
      });
    } catch (cause) {
      broken.push(new Error(`${rule.name}: ${messageOf(cause)}`, { cause }));
    }
  }
  if (broken.length === 0) return;
  const count = broken.length === 1 ? '1 rule' : `${broken.length} rules`;
  const lines = broken.map(({ message }) => `\n- ${message}`).join('');
  throw new AggregateError(broken, `The adapter breaks ${count} of the contract:${lines}`);
}

function assertCounts(options: Required<VerifyOptions>): void {
  for (const [name, value] of Object.entries(options)) {
    if (Number.isInteger(value) && value > 0 && value < 2 ** 31) continue;
    throw new SyncError(
      'INVALID_OPTION',
      `${name} is ${value}. Give a whole number from 1 to 2,147,483,647.`,
    );
  }
}
