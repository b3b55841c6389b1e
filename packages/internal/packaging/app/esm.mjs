import exercise from './exercise.cjs';
import imported from './index.mjs';
import required from './index.cjs';

await exercise(imported, required);
