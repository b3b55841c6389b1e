import type { Api } from '../service/api.js';
import type { Conditions } from './conditions.js';
import type { ParamsOption } from './object-fields.js';

/** What a write works with. */
export interface Remote {
  api: Api;
  conditions: Conditions;
  uploadParams: ParamsOption | undefined;
  /** Whether the ETag of a plain upload is its MD5. True until a reply shows otherwise. */
  etagsAreMd5: boolean;
}
