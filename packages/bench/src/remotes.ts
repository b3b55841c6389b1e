import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BoxStandIn } from '@cloud-sync/box-stand-in';
import { startDriveStandIn } from '@cloud-sync/drive-stand-in';
import { createTestBucket } from '@cloud-sync/s3-stand-in';
import type { Target } from './clients/job.js';
import { startLatencyProxy } from './latency-proxy.js';
import { run } from './process.js';

export interface Remote<T extends Target = Target> {
  target: T;
  /** Gives the number of requests since the last call. */
  takeRequests(): number;
  close(): Promise<void>;
}

const CEPH = fileURLToPath(new URL('../../s3-stand-in/ceph-s3', import.meta.url));

/** Uses the server at `S3_TEST_ENDPOINT`, or starts Ceph for as long as `task` takes. */
export async function withCeph(task: () => Promise<void>): Promise<void> {
  if (process.env.S3_TEST_ENDPOINT) return task();
  const { stdout } = await run(CEPH, ['start'], { maxBuffer: 1 << 26 });
  for (const [, name = '', value] of stdout.matchAll(/(\w+)=(\S+)/g)) process.env[name] = value;
  try {
    await task();
  } finally {
    await run(CEPH, ['stop']);
  }
}

export async function openS3(
  roundTripMs: number,
): Promise<Remote<Extract<Target, { kind: 's3' }>>> {
  const bucket = await createTestBucket();
  const { config, credentials } = bucket.options;
  const proxy = await startLatencyProxy(new URL(config.endpoint), roundTripMs);
  return {
    target: { kind: 's3', config: { ...config, endpoint: proxy.endpoint }, credentials },
    takeRequests: () => {
      const { requests } = proxy;
      proxy.requests = 0;
      return requests;
    },
    close: () => {
      proxy.close();
      return bucket.dispose();
    },
  };
}

export async function openRemote(kind: Target['kind'], scratch: string): Promise<Remote> {
  switch (kind) {
    case 's3':
      return openS3(0);
    case 'folder':
      return {
        target: { kind, path: join(scratch, 'remote') },
        takeRequests: () => 0,
        close: async () => {},
      };
    case 'drive': {
      const drive = await startDriveStandIn();
      return {
        target: { kind, rootUrl: drive.rootUrl, headers: drive.headers() },
        takeRequests: () => drive.requests.splice(0).length,
        close: () => drive.close(),
      };
    }
    case 'box': {
      const box = await BoxStandIn.start();
      return {
        target: { kind, ...box.urls, accessToken: box.accessToken },
        takeRequests: () => box.requests.splice(0).length,
        close: () => box.close(),
      };
    }
  }
}

/** Gives `use` a remote, and closes it afterwards. */
export async function using<R extends Remote, T>(
  opening: Promise<R>,
  use: (remote: R) => Promise<T>,
): Promise<T> {
  const remote = await opening;
  try {
    return await use(remote);
  } finally {
    await remote.close();
  }
}
