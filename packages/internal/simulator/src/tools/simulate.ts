import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import type { History } from '../history.js';
import { addTotals, type Batch, runBatch, type Totals } from './batch.js';
import { loadSimulator } from './bundle.js';
import { wholeNumber } from './flags.js';

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '1000' },
    start: { type: 'string', default: '1' },
    workers: { type: 'string', default: '1' },
    failures: { type: 'string', default: '10' },
    seed: { type: 'string' },
    replay: { type: 'string' },
  },
});
const simulator = await loadSimulator();

if (values.replay !== undefined)
  await explain(JSON.parse(await readFile(values.replay, 'utf8')) as History);
else if (values.seed !== undefined)
  await explain(await simulator.shrink(simulator.generate(wholeNumber('seed', values.seed, 0))));
else await runMany();

async function runMany(): Promise<void> {
  const start = wholeNumber('start', values.start, 0);
  const count = wholeNumber('count', values.count, 1);
  const share = Math.ceil(count / wholeNumber('workers', values.workers, 1));
  const mostFailures = wholeNumber('failures', values.failures, 1);
  const began = performance.now();
  const batches: Batch[] = [];
  for (let done = 0; done < count; done += share)
    batches.push({ start: start + done, count: Math.min(share, count - done), mostFailures });
  const totals: Totals = { histories: 0, counts: {}, failures: [] };
  const run =
    batches.length > 1
      ? runInWorker
      : (batch: Batch): Promise<Totals> => runBatch(simulator, batch);
  for (const part of await Promise.all(batches.map(run))) addTotals(totals, part);

  for (const what of Object.keys(totals.counts).sort())
    console.log(`${String(totals.counts[what]).padStart(9)}  ${what}`);
  for (const { seed, check, detail } of totals.failures)
    console.log(`seed ${seed}: ${check}: ${detail}`);
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log(
    `${totals.histories} histories from seed ${start} in ${seconds} s: ${totals.failures.length} violations`,
  );
  if (totals.failures.length === 0) return;
  console.log(`To shrink and replay one: pnpm simulate --seed ${totals.failures[0]?.seed}`);
  process.exitCode = 1;
}

async function runInWorker(batch: Batch): Promise<Totals> {
  const worker = fileURLToPath(new URL('./worker.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    ...process.execArgv,
    worker,
    JSON.stringify(batch),
  ]);
  return JSON.parse(stdout) as Totals;
}

async function explain(history: History): Promise<void> {
  const { trace, violation } = await simulator.simulate(history);
  console.log([...trace, violation ? '' : 'No violation.', JSON.stringify(history)].join('\n'));
  if (violation) process.exitCode = 1;
}
