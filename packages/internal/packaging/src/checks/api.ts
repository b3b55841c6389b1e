import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { extractApi, REPORTS } from '../api-report.js';
import { attempt, failOn } from '../run.js';
import { build, LIBRARIES } from '../workspace.js';

/** The public API is the one in the checked-in reports, and all of it has doc comments. */
export async function checkApi(scratch: string): Promise<void> {
  await build();
  const reports = await extractApi(LIBRARIES, scratch);
  const problems = reports.flatMap((report) => report.problems);
  for (const { name, text } of reports) {
    const kept = join(REPORTS, name);
    if (text === (await readFile(kept, 'utf8').catch(() => undefined))) continue;
    const diff = await attempt(['git', 'diff', '--no-index', kept, name], { cwd: scratch });
    problems.push(
      `${diff.stdout}${name} is out of date. If the change is meant, run "pnpm api:update" and add a changeset.`,
    );
  }
  failOn(problems);
  console.log(`  ${reports.length} entry points`);
}
