import type { Api } from '../service/api.js';
import type { Folders } from './folders.js';
import type { IdCache } from './id-cache.js';
import type { Metadata } from '../service/metadata.js';

/** What one adapter knows of its Box folder, and its ways to reach it. */
export interface Remote {
  readonly rootId: string;
  readonly api: Api;
  readonly ids: IdCache;
  readonly metadata: Metadata;
  readonly folders: Folders;
  /** False once Box has refused `version=` on a download that worked without it. */
  pinsVersions: boolean;
}
