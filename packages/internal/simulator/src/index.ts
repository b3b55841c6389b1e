export { generate } from './generate/generate.js';
export type { History } from './history.js';
export { shrink } from './shrink.js';
export { type Outcome, simulate } from './play/simulation.js';
