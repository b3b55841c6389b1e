import type { Api } from './api.js';
import type { Conditions } from './conditions.js';

/** What a write works with. */
export interface Remote {
  api: Api;
  conditions: Conditions;
}
