import { join } from 'node:path';
import { type BenchOptions, scaled } from '../options.js';
import { clientCommand, type Measurement, measure, run, syncCommand } from '../process.js';
import { openS3, using } from '../remotes.js';
import { printTable, spread } from '../table.js';
import { KiB, withFolders, writeTree } from '../trees.js';

export async function scale(options: BenchOptions): Promise<void> {
  const rows: string[][] = [];
  for (const files of [scaled(options, 20_000), scaled(options, 200_000)]) {
    await withFolders(async (localPath, path) => {
      writeTree(localPath, { files, bytes: KiB });
      // A copy is quicker than an upload, and the first run records both sides as equal.
      await run('cp', ['-a', join(localPath, '.'), '-T', path]);
      const command = syncCommand({ target: { kind: 'folder', path }, localPath });
      await measure(command);
      const runs = await repeat(options.rounds, command);
      rows.push([
        files.toLocaleString('en'),
        spread(
          runs.map(({ seconds }) => seconds),
          2,
          's',
        ),
        spread(
          runs.map(({ peakMB }) => peakMB),
          0,
          'MB',
        ),
      ]);
    });
  }
  printTable('Nothing changed, on the folder adapter', ['Files', 'Time', 'Peak memory'], rows);
}

export async function watchDelay(options: BenchOptions): Promise<void> {
  const files = scaled(options, 20_000);
  const { figures } = await using(openS3(30), ({ target }) =>
    withFolders(async (localPath) => {
      writeTree(localPath, { files, bytes: KiB });
      await measure(syncCommand({ target, localPath }));
      return measure(clientCommand('watch', JSON.stringify({ target, localPath })));
    }),
  );
  const delaysMs = Object.values(figures).map(Number);
  printTable(
    'From a save to S3, 30 ms round trip',
    ['Files', 'Saves', 'Delay'],
    [[files.toLocaleString('en'), delaysMs.length, spread(delaysMs, 0, 'ms')]],
  );
}

export async function importTime(): Promise<void> {
  const runs = await repeat(11, clientCommand('import-core'));
  const timesMs = runs.map(({ figures }) => figures.importMs ?? Number.NaN);
  printTable('Importing core', ['Runs', 'Time'], [[runs.length, spread(timesMs, 0, 'ms')]]);
}

async function repeat(times: number, command: string[]): Promise<Measurement[]> {
  const runs: Measurement[] = [];
  while (runs.length < times) runs.push(await measure(command));
  return runs;
}
