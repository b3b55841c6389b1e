export type * from './adapter/contract.js';
export { SyncError, SyncErrorCode, type SyncErrorOptions } from './errors/sync-error.js';
export { PathValidator } from './names/path-validator.js';
export * from './types.js';
