export type { EncryptedAdapterOptions } from './config.js';
export { EncryptedAdapter } from './encrypted-adapter.js';
