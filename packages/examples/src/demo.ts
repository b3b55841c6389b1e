import { parseArgs } from 'node:util';
import { SyncClient } from '@cloud-sync/core';
import { openRemote } from './demo/remote.js';
import { giveTour } from './demo/tour.js';
import { runCommand, typedPath, UsageError } from './terminal/command.js';
import { runSync } from './terminal/run-sync.js';

const USAGE = `Usage:
  demo                              two devices in a temporary folder
  demo <dir> <other dir>            sync your folder with another one
  demo <dir> s3://bucket/prefix     sync your folder with S3

  --allow-mass-delete               approve the deletes that MASS_DELETE holds

S3 takes AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY (or AWS_PROFILE), AWS_REGION, and for
servers other than AWS, AWS_ENDPOINT_URL_S3 or AWS_ENDPOINT_URL.`;

await runCommand(async (signal) => {
  const { paths, help, allowMassDelete } = readArguments();
  if (help) {
    console.log(USAGE);
    return true;
  }
  if (paths.length === 0) return giveTour(signal);

  const [local, remote] = paths;
  if (!local || !remote || paths.length > 2 || local.includes('://')) {
    throw new UsageError(`Give a local folder and then a remote, or neither.\n\n${USAGE}`);
  }
  const localPath = typedPath(local);
  const { adapter, name } = await openRemote(remote);
  console.log(`Syncing ${localPath} with ${name}`);
  const result = await runSync(new SyncClient({ adapter }), { localPath, allowMassDelete, signal });
  if (result.errors.some(({ code }) => code === 'MASS_DELETE')) {
    console.error('If these deletes are meant, run the command again with --allow-mass-delete.');
  }
  return result.success;
});

function readArguments(): { paths: string[]; help?: boolean; allowMassDelete?: boolean } {
  try {
    const { positionals, values } = parseArgs({
      allowPositionals: true,
      options: { help: { type: 'boolean', short: 'h' }, 'allow-mass-delete': { type: 'boolean' } },
    });
    return { paths: positionals, help: values.help, allowMassDelete: values['allow-mass-delete'] };
  } catch (error) {
    throw new UsageError(`${(error as Error).message}\n\n${USAGE}`);
  }
}
