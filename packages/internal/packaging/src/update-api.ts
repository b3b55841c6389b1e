// Writes the checked-in reports of the public API anew.
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { extractApi, REPORTS } from './api-report.js';
import { failOn, reporting } from './run.js';
import { build, LIBRARIES, withScratch } from './workspace.js';

await reporting(async () => {
  await build();
  const reports = await withScratch((scratch) => extractApi(LIBRARIES, scratch));
  await rm(REPORTS, { recursive: true, force: true });
  await mkdir(REPORTS);
  for (const { name, text } of reports) await writeFile(join(REPORTS, name), text);
  console.log(`Wrote ${reports.length} reports into ${REPORTS}`);
  failOn(reports.flatMap(({ problems }) => problems));
});
