import exercise from './exercise.cjs';
import imported from './index.mjs';

// A CJS bundle has no top-level await. Node prints a rejection, and exits with 1.
void exercise(imported);
