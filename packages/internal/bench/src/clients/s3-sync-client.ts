import { S3Client } from '@aws-sdk/client-s3';
import { S3SyncClient } from 's3-sync-client';
import type { S3Target } from './job.js';

const [json = '', from = '', to = ''] = process.argv.slice(2);
const { config, credentials }: S3Target = JSON.parse(json);
const client = new S3Client({
  region: config.region,
  endpoint: config.endpoint,
  forcePathStyle: true,
  credentials,
  // Ceph refuses the SDK's default checksum framing.
  requestChecksumCalculation: 'WHEN_REQUIRED',
  responseChecksumValidation: 'WHEN_REQUIRED',
});
await new S3SyncClient({ client }).sync(from, to, { maxConcurrentTransfers: 32 });
