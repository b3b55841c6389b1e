export { generate } from './generate.js';
export type { History } from './history.js';
export { shrink } from './shrink.js';
export { type Outcome, simulate } from './simulation.js';
