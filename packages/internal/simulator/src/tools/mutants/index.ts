import type { Patch } from '../bundle.js';
import { AGAINST_ACCIDENTS } from './accidents.js';
import { AGAINST_RACES } from './races.js';
import { OF_THE_RESIDENT } from './resident.js';

/** Each safeguard of the engine, with the patches that remove it. */
export const MUTANTS: Record<string, readonly Patch[]> = {
  ...AGAINST_RACES,
  ...AGAINST_ACCIDENTS,
  ...OF_THE_RESIDENT,
};
