export type { FolderAdapterOptions } from './config.js';
export { FolderAdapter } from './folder-adapter.js';
