// Syncs a folder with S3 under a progress bar, until it is done or Ctrl-C cancels it.
import { SyncClient } from '@cloud-sync/core';
import { S3Adapter } from '@cloud-sync/s3';
import { runCommand, typedPath, UsageError } from './terminal/command.js';
import { ProgressBar } from './terminal/progress-bar.js';

await runCommand(async (signal) => {
  const [folder, bucket, prefix] = process.argv.slice(2);
  if (!folder || !bucket) throw new UsageError('Usage: s3-progress <dir> <bucket> [prefix]');

  // With no `credentials`, the AWS SDK looks in the environment and in its shared files.
  const { AWS_REGION: region = 'us-east-1', AWS_ENDPOINT_URL: endpoint } = process.env;
  const client = new SyncClient({
    adapter: new S3Adapter({ config: { region, bucket, prefix, endpoint } }),
  });

  const bar = new ProgressBar();
  const result = await client
    .sync({ localPath: typedPath(folder), onProgress: bar.update, signal })
    .finally(() => bar.end());

  console.log(`${result.filesUploaded} uploaded, ${result.filesDownloaded} downloaded.`);
  // A fault of one file does not reject: the run goes on, and lists it here.
  for (const { code, message } of result.errors) console.error(`${code}: ${message}`);
  return result.success;
});
