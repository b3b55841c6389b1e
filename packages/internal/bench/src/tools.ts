import type { Target } from './clients/job.js';
import { clientCommand, type Measurement, measure, syncCommand } from './process.js';

export interface Errand {
  target: Extract<Target, { kind: 's3' }>;
  localPath: string;
  way: 'up' | 'down';
  /** Whether this folder meets this bucket for the first time. */
  isFirst: boolean;
  scratch: string;
}

export const OURS = 'cloud-sync';
/** These keep no state, so one can go on with the folder and the bucket that the other filled. */
export const ONE_WAY_TOOLS = ['rclone copy', 's3-sync-client'];

const RCLONE_FLAGS = [
  '--checksum',
  '--fast-list',
  '--transfers=32',
  '--checkers=32',
  '--s3-no-head',
  '--s3-no-check-bucket',
];

export const TOOLS: Record<string, (errand: Errand) => Promise<Measurement>> = {
  [OURS]: ({ target, localPath }) => measure(syncCommand({ target, localPath })),
  'rclone copy': (errand) => rclone(errand, ['copy', ...route(errand, 'bench:')]),
  'rclone bisync': (errand) => {
    const first = errand.isFirst ? ['--resync'] : [];
    return rclone(errand, [
      'bisync',
      errand.localPath,
      `bench:${errand.target.config.bucket}`,
      // Otherwise each run asks for the time of each object, one after another: ten minutes here.
      '--use-server-modtime',
      ...first,
    ]);
  },
  's3-sync-client': (errand) =>
    measure(
      clientCommand('s3-sync-client', JSON.stringify(errand.target), ...route(errand, 's3://')),
    ),
};

function route({ target, localPath, way }: Errand, scheme: string): string[] {
  const ends = [localPath, scheme + target.config.bucket];
  return way === 'up' ? ends : ends.reverse();
}

function rclone(
  { target: { config, credentials }, scratch }: Errand,
  args: string[],
): Promise<Measurement> {
  return measure(['rclone', ...args, ...RCLONE_FLAGS], {
    HOME: scratch,
    RCLONE_CONFIG_BENCH_TYPE: 's3',
    RCLONE_CONFIG_BENCH_PROVIDER: 'Ceph',
    RCLONE_CONFIG_BENCH_ENDPOINT: config.endpoint,
    RCLONE_CONFIG_BENCH_ACCESS_KEY_ID: credentials.accessKeyId,
    RCLONE_CONFIG_BENCH_SECRET_ACCESS_KEY: credentials.secretAccessKey,
  });
}
