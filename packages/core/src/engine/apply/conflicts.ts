import { callsForNewPlan } from '../../errors/reactions.js';
import { SyncError } from '../../errors/sync-error.js';
import { messageOf } from '../../errors/translate.js';
import { ConflictResolver } from '../../plan/conflict-resolver.js';
import type { Conflict, Transfer } from '../../plan/model.js';
import { questionOf } from '../../session/questions.js';
import { describeConflict } from '../../session/standing.js';
import { type ConflictAnswer, type ConflictHandler, ConflictResolution } from '../../types.js';
import { forEachConcurrently, untilAborted } from '../../util/concurrency.js';
import { compareText } from '../../util/text.js';
import type { Settings } from '../options.js';
import type { PlannedPass } from '../plan-pass.js';
import type { Run } from '../run.js';
import { combineVersions, copyAside, mergeVersions } from './combine.js';
import { plannedBytes, type StepRunner } from './step-runner.js';
import { performStep } from './steps.js';

/** Settles a plan's conflicts: by merging, by the strategy, or by asking the app. */
export async function settleConflicts(
  run: Run,
  runner: StepRunner,
  pass: PlannedPass,
): Promise<void> {
  const { settings, session, ledger } = run;
  const { onConflict } = settings;
  const questions: Conflict[] = [];
  await forEachConcurrently(pass.plan.conflicts, settings.concurrency, async (conflict) => {
    const { key } = conflict;
    runner.conflicts.add(key);
    if (runner.hasFailed(key)) return session.claims.release(run, key);
    // The app's newer word counts, even if it can't be carried out now.
    if (run.request.answer) session.questions.forgetAnswer(key);
    const answer =
      run.request.answer?.(describeConflict(conflict)) ??
      (await mergeVersions(run, conflict).catch((error: unknown) => {
        if (callsForNewPlan(runner.fail(key, error))) pass.outdated.add(key);
        return 'skip' as const;
      })) ??
      foresee(onConflict, conflict) ??
      session.questions.answerTo(conflict) ??
      run.answers.get(questionOf(conflict));
    if (answer && answer !== 'skip') return applyAnswer(run, runner, pass, conflict, answer);
    const { local, remote } = conflict;
    const versions = {
      local: { sha256: local.sha256, modifiedMs: local.modifiedMs },
      remote: { sha256: remote.sha256 ?? '', modifiedMs: remote.modifiedMs },
    };
    ledger.record.tables.conflicts.set(key, versions);
    // The answer may take hours, in which other runs may deal with the file.
    session.claims.release(run, key);
    if (answer || session.questions.open.has(key)) return;
    session.questions.open.add(key);
    questions.push(conflict);
  }).catch((error: unknown) => run.stop(error));

  const applying: Promise<void>[] = [];
  if (questions.length > 0) session.listener.onStanding?.();
  questions.sort((a, b) => compareText(a.key, b.key));
  for (const conflict of questions) {
    try {
      const answer =
        typeof onConflict === 'function' ? await askInTurn(run, onConflict, conflict) : undefined;
      if (answer) run.answers.set(questionOf(conflict), answer);
      if (answer === 'skip') continue;
      // Another run may have the path by now, or have to try again after this one.
      if (answer && ledger.record.tables.conflicts.has(conflict.key))
        session.questions.keepAnswer(conflict, answer);
      const isFree =
        answer && isCurrent(run, conflict) && session.claims.take(run, [conflict.key]).size > 0;
      if (!isFree) pass.outdated.add(conflict.key);
      else
        applying.push(
          applyAnswer(run, runner, pass, conflict, answer).catch((error: unknown) =>
            run.stop(error),
          ),
        );
    } catch (error) {
      if (!run.signal.aborted) runner.fail(conflict.key, error);
    } finally {
      session.questions.open.delete(conflict.key);
    }
  }
  await Promise.all(applying);
}

/** The strategy's resolution, or undefined where the app would have to be asked. */
export function foresee(
  strategy: Settings['onConflict'],
  conflict: Conflict,
): ConflictResolution | undefined {
  return typeof strategy === 'string'
    ? new ConflictResolver({ strategy }).resolve(describeConflict(conflict))
    : undefined;
}

/** The transfer that carries out a resolution. */
export function transferFor(
  conflict: Conflict,
  resolution: Exclude<ConflictResolution, 'skip'>,
): Transfer {
  return resolution === 'useLocal'
    ? { ...conflict, action: 'upload', to: conflict.remote.path, keepReplaced: true }
    : { ...conflict, action: 'download', to: conflict.local.path, keepReplaced: true };
}

async function applyAnswer(
  run: Run,
  runner: StepRunner,
  pass: PlannedPass,
  conflict: Conflict,
  answer: Exclude<ConflictAnswer, 'skip'>,
): Promise<void> {
  const resolution = typeof answer === 'string' ? answer : undefined;
  const step = transferFor(conflict, resolution ?? 'useRemote');
  run.ledger.record.tables.conflicts.delete(conflict.key);
  run.session.listener.onWork?.();
  run.progress.expect(plannedBytes(step));
  run.progress.enter('transferring');
  await runner.run(pass, step, { resolution }, async (errand) => {
    runner.hasLeftWork ||= answer !== 'useLocal' && answer !== 'useRemote';
    if (typeof answer === 'object') return combineVersions(run, conflict, answer.content, errand);
    if (answer === 'keepBoth') errand.keptAt = await copyAside(run, conflict.local);
    await performStep(run, step, errand);
  });
  const fault = run.ledger.record.tables.faults.get(conflict.key);
  // Trying again won't help, but another answer may.
  if (fault && !fault.retryable && !callsForNewPlan(fault))
    run.session.questions.forgetAnswer(conflict.key);
}

function isCurrent({ session, remote }: Run, { key, local, remote: theirs }: Conflict): boolean {
  return session.local.fileAt(key) === local && remote.get(key)?.sha256 === theirs.sha256;
}

/** Gives undefined if the conflict has changed by the time that its turn comes. */
function askInTurn(
  run: Run,
  handler: ConflictHandler,
  conflict: Conflict,
): Promise<ConflictResolution | undefined> {
  const { signal, session } = run;
  const asking = session.questions.turn.run(1, async () => {
    signal.throwIfAborted();
    return isCurrent(run, conflict) ? untilAborted(ask(handler, conflict), signal) : undefined;
  });
  return untilAborted(asking, signal);
}

async function ask(handler: ConflictHandler, conflict: Conflict): Promise<ConflictResolution> {
  let problem: string;
  try {
    const answer = await handler(describeConflict(conflict));
    if (answer && Object.hasOwn(ConflictResolution, answer)) return answer;
    problem = `it gave ${JSON.stringify(answer)}. Return one of ${Object.keys(ConflictResolution).join(', ')}`;
  } catch (error) {
    problem = `it threw: ${messageOf(error)}`;
  }
  const path = conflict.key;
  throw new SyncError(
    'CALLBACK_FAILED',
    `onConflict did not settle "${path}", so both versions stay: ${problem}.`,
    { path },
  );
}
