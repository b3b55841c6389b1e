import { join } from 'node:path';
import { clientCommand, type Measurement, measure, run, syncCommand } from '../process.js';
import { openS3, using } from '../remotes.js';
import { median, printTable } from '../table.js';
import { KiB, withFolders, writeTree } from '../trees.js';
import type { BenchOptions } from './peers.js';

export async function scale({ rounds }: BenchOptions): Promise<void> {
  const results: Array<{ files: number; seconds: number; peakMB: number }> = [];
  for (const files of [20_000, 200_000]) {
    await withFolders(async (localPath, path) => {
      writeTree(localPath, { files, bytes: KiB });
      // A copy is quicker than an upload, and the first run records both sides as equal.
      await run('cp', ['-a', join(localPath, '.'), '-T', path]);
      const command = syncCommand({ target: { kind: 'folder', path }, localPath });
      await measure(command);
      const runs = await repeat(rounds, command);
      results.push({
        files,
        seconds: median(runs.map(({ seconds }) => seconds)),
        peakMB: Math.max(...runs.map(({ peakMB }) => peakMB)),
      });
    });
  }
  const rows = results.map(({ files, seconds, peakMB }) => [
    files.toLocaleString('en'),
    `${seconds.toFixed(2)} s`,
    (seconds / (results[0]?.seconds ?? 0)).toFixed(1),
    `${peakMB.toFixed(0)} MB`,
  ]);
  printTable(
    'Nothing changed, on the folder adapter',
    ['Files', 'Median time', 'Ratio', 'Peak RSS'],
    rows,
  );
}

export async function watchDelay(): Promise<void> {
  const { figures } = await using(openS3(30), ({ target }) =>
    withFolders(async (localPath) => {
      writeTree(localPath, { files: 20_000, bytes: KiB });
      await measure(syncCommand({ target, localPath }));
      return measure(clientCommand('watch', JSON.stringify({ target, localPath })));
    }),
  );
  const cells = [figures.saveMs, figures.slowestSaveMs].map((ms) => `${ms?.toFixed(0)} ms`);
  printTable(
    'From a save to the remote, among 20,000 files, 30 ms round trip',
    ['Median of 7', 'Slowest'],
    [cells],
  );
}

export async function importTime(): Promise<void> {
  const runs = await repeat(11, clientCommand('import-core'));
  const importMs = median(runs.map(({ figures }) => figures.importMs ?? Number.NaN));
  printTable('Importing core', ['Median of 11'], [[`${importMs.toFixed(0)} ms`]]);
}

async function repeat(times: number, command: string[]): Promise<Measurement[]> {
  const runs: Measurement[] = [];
  while (runs.length < times) runs.push(await measure(command));
  return runs;
}
