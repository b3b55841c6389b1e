const exercise = require('./exercise.cjs');
const required = require('./index.cjs');

// Node prints a rejection, and exits with 1.
void import('./index.mjs').then((imported) => exercise(required, imported.default));
