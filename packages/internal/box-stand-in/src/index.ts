export type { Effect, Fault } from './faults.js';
export type { Behaviour } from './behaviour.js';
export { BoxStandIn, type LoggedRequest } from './stand-in.js';
