import type { SyncProgress, SyncResult } from '@cloud-sync/core';
import { withProgress } from '../terminal/progress.js';
import {
  changeLine,
  HELD_ADVICE,
  heldLines,
  problemLines,
  totalsLine,
} from '../terminal/report.js';
import { filesOf, timeOf } from '../terminal/text.js';
import type { Command, Context } from './command.js';
import { askAboutDeletes, conflictQuestion, pair } from './pairing.js';

/** On a screen, a longer list keeps only the lines that say more than "it was copied". */
const MOST_ROUTINE_LINES = 20;

/** Also `push` and `pull`, whose direction is among the options. */
export const sync: Command = async (context) => {
  const { flags, terminal } = context;
  if (flags.has('dry-run')) return status(context);
  const pairing = await pair(context);
  const { client, localPath, options, isAttended } = pairing;
  // Ctrl-C at a question is a key press, and the run would take it for a failed callback.
  const question = new AbortController();
  const signal = AbortSignal.any([context.signal, question.signal]);
  const ask = conflictQuestion(terminal);
  const result = await showingProgress(context, (onProgress) =>
    client.sync({
      localPath,
      signal,
      onProgress,
      ...(isAttended &&
        options.onConflict === 'askUser' && {
          onConflict: (conflict) =>
            ask(conflict).catch((error: unknown) => {
              question.abort(error);
              return 'skip';
            }),
        }),
    }),
  );
  if (flags.has('json')) {
    terminal.json(result);
    return result.success;
  }
  printChanges(context, result);
  const { heldDeletes } = result;
  for (const line of [...problemLines(result), ...heldLines(heldDeletes)]) terminal.warn(line);
  if (heldDeletes.length === 0) return result.success;

  const settled = isAttended && (await askAboutDeletes(pairing, context, heldDeletes));
  if (!settled) {
    terminal.warn(HELD_ADVICE);
    return false;
  }
  printChanges(context, settled);
  const known = new Set(problemLines(result));
  for (const line of [...problemLines(settled), ...heldLines(settled.heldDeletes)]) {
    if (!known.has(line)) terminal.warn(line);
  }
  const hadOtherFaults = result.errors.some(({ code }) => code !== 'MASS_DELETE');
  return settled.success && !hadOtherFaults && result.unresolvedConflicts.length === 0;
};

/** Succeeds if the sync that it foresees would. */
export const status: Command = async (context) => {
  const { flags, terminal, signal } = context;
  const { client, localPath } = await pair(context);
  const found = await showingProgress(context, () => client.status({ localPath, signal }));
  const { plan, lastSynced, heldDeletes, errors } = found;
  const succeeds = errors.length === 0 && plan.every(({ action }) => action !== 'conflict');
  if (flags.has('json')) {
    terminal.json(found);
    return succeeds;
  }
  const isQuiet = flags.has('quiet');
  for (const change of plan) {
    if (!isQuiet || change.action === 'conflict') terminal.print(changeLine(change));
  }
  for (const line of [...problemLines(found), ...heldLines(heldDeletes)]) terminal.warn(line);
  if (isQuiet) return succeeds;
  const sides = `${filesOf(found.localFiles)} here, ${found.remoteFiles} on the remote`;
  terminal.print(`${sides}. ${lastSynced ? `Last synced ${timeOf(lastSynced)}` : 'Never synced'}.`);
  if (plan.length > 0) terminal.print(`${plan.length} to sync. Nothing was changed.`);
  else if (succeeds) terminal.print('Nothing to sync.');
  return succeeds;
};

function showingProgress<T>(
  { flags, terminal }: Context,
  task: (onProgress?: (progress: SyncProgress) => void) => Promise<T>,
): Promise<T> {
  return flags.has('quiet') || flags.has('json') ? task() : withProgress(terminal, task);
}

function printChanges({ flags, terminal }: Context, result: SyncResult): void {
  if (flags.has('quiet')) return;
  const isCut = terminal.isScreen && result.changes.length > MOST_ROUTINE_LINES;
  for (const change of result.changes) {
    if (!isCut || change.resolution || change.merged || change.keptAt)
      terminal.print(changeLine(change));
  }
  terminal.print(totalsLine(result));
}
