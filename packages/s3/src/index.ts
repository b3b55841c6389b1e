export type { S3AdapterOptions, S3Config, S3Credentials } from './config.js';
export { S3Adapter } from './s3-adapter.js';
