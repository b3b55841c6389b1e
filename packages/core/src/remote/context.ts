import type { StorageAdapter } from '../adapter/contract.js';
import type { LocalContext } from '../local/scan.js';
import type { Requester } from './requester.js';
import type { Traffic } from './traffic.js';

/** What a transfer works with. */
export interface TransferContext extends LocalContext {
  adapter: StorageAdapter;
  remoteId: string;
  requester: Requester;
  traffic: Traffic;
}

/** Hears how many bytes of one file have moved so far. */
export type OnBytes = (soFar: number) => void;
