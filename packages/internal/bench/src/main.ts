import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { buildClients, run } from './process.js';
import { memory, rateCap, requestCounts } from './suites/adapters.js';
import { importTime, scale, watchDelay } from './suites/host.js';
import { type BenchOptions, manySmallFiles, oneLargeFile } from './suites/peers.js';

const SUITES: Record<string, (options: BenchOptions) => Promise<void>> = {
  small: manySmallFiles,
  large: oneLargeFile,
  memory,
  scale,
  requests: requestCounts,
  rate: rateCap,
  watch: watchDelay,
  import: importTime,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    only: { type: 'string', multiple: true, default: [] },
  },
});
const options = { rounds: Number(values.rounds), only: values.only };
const suites = (positionals.length > 0 ? positionals : Object.keys(SUITES)).map((name) => {
  const suite = SUITES[name];
  if (!suite)
    throw new Error(`There is no suite "${name}". Choose from ${Object.keys(SUITES).join(', ')}.`);
  return suite;
});

const rclone = await run('/usr/bin/time', ['rclone', 'version']).catch(() => {
  throw new Error(
    'The benchmark needs rclone and GNU time. On Debian: apt-get install rclone time',
  );
});
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, ${rclone.stdout.split('\n')[0]}`,
);
await buildClients();
for (const suite of suites) await suite(options);
