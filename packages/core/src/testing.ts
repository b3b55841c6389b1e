export { MemoryAdapter, type MemoryAdapterOptions } from './testing/memory-adapter.js';
export { type VerifyOptions, verifyAdapter } from './testing/verify-adapter.js';
