import { parseArgs } from 'node:util';
import { runBatch } from './batch.js';
import { applyPatches, loadSimulator } from './bundle.js';
import { wholeNumber } from './flags.js';
import { MUTANTS } from './mutants.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '20000' },
    start: { type: 'string', default: '1' },
  },
});
const start = wholeNumber('start', values.start, 0);
const count = wholeNumber('count', values.count, 1);
const chosen = Object.entries(MUTANTS).filter(
  ([name]) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (chosen.length === 0)
  throw new Error(`No safeguard is named like "${positionals.join('", "')}".`);
for (const [, patches] of chosen) await applyPatches(patches);

const intact = await loadSimulator();
for (const [name, patches] of chosen) {
  const { failures } = await runBatch(await loadSimulator(patches), {
    start,
    count,
    mostFailures: 1,
  });
  const [failure] = failures;
  if (!failure) {
    console.log(`${name}: NOT CAUGHT in ${count} histories`);
    process.exitCode = 1;
  } else if ((await intact.simulate(intact.generate(failure.seed))).violation) {
    console.log(`${name}: UNPROVEN, as seed ${failure.seed} fails with the safeguard too`);
    process.exitCode = 1;
  } else {
    console.log(`${name}: caught by seed ${failure.seed} (${failure.check})`);
  }
}
