import { type Batch, runBatch } from './batch.js';
import { loadSimulator } from './bundle.js';

const batch = JSON.parse(process.argv[2] ?? '') as Batch;
process.stdout.write(JSON.stringify(await runBatch(await loadSimulator(), batch)));
