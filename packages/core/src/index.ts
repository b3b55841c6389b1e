export type * from './adapter/contract.js';
export {
  SyncClient,
  type SyncClientOptions,
  type SyncOptions,
  type WatchOptions,
} from './client/sync-client.js';
export { SyncEngine, type SyncEngineOptions } from './engine/sync-engine.js';
export { SyncError, SyncErrorCode, type SyncErrorOptions } from './errors/sync-error.js';
export type { LocalStore, StoreEntry, StoreReader, StoreWriter } from './local/store.js';
export { PathValidator } from './names/path-validator.js';
export { ConflictResolver } from './plan/conflict-resolver.js';
export { ManifestDiffer } from './plan/manifest-differ.js';
export type { SignInOptions, TokenStore } from './sign-in/options.js';
export * from './types.js';
export type { Clock } from './util/clock.js';
export type { SyncWatcher } from './watch/watcher.js';
