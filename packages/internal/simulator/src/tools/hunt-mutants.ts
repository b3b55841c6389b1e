import { parseArgs } from 'node:util';
import { setImmediate } from 'node:timers/promises';
import type { History } from '../history.js';
import { applyPatches, loadSimulator, type Simulator } from './bundle.js';
import { readFixtures } from './fixtures.js';
import { wholeNumber } from './flags.js';
import { MUTANTS } from './mutants/index.js';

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
  const catcher = await findCatcher(await loadSimulator(patches));
  console.log(`${name}: ${catcher ? `caught by ${catcher}` : `NOT CAUGHT in ${count} histories`}`);
  if (!catcher) process.exitCode = 1;
}

/** The first fixture or seed that fails without the safeguard, and passes with it. */
async function findCatcher(mutant: Simulator): Promise<string | undefined> {
  for (const [label, history] of histories()) {
    const { violation } = await mutant.simulate(history);
    if (violation && !(await intact.simulate(history)).violation)
      return `${label} (${violation.check})`;
    await setImmediate();
  }
  return undefined;
}

function* histories(): Generator<[string, History]> {
  yield* readFixtures();
  for (let seed = start; seed < start + count; seed++)
    yield [`seed ${seed}`, intact.generate(seed)];
}
