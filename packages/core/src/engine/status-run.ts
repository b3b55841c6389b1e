import type { Session } from '../session/session.js';
import type { SyncStatus } from '../types.js';
import type { Settings } from './options.js';
import { keysOf, notePlan } from './plan-pass.js';
import { statusOf } from './report.js';
import { lookAndPlan, withRun } from './sync-run.js';

/** Plans over everything and writes nothing. The session is of no use afterwards. */
export function runStatus(session: Session, settings: Settings): Promise<SyncStatus> {
  return withRun(session, { settings, looksAt: 'everything', isDry: true }, async (run) => {
    const pass = await lookAndPlan(run, { everything: true, remote: true }, () => true);
    notePlan(run, pass);
    // What these options approve would not be held.
    for (const key of keysOf(pass.plan.stages.flat())) session.dormantHolds.add(key);
    return () => statusOf(run, pass);
  });
}
