import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  AbortMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { BoxStandIn } from '@cloud-sync/box-stand-in';
import { startDriveStandIn } from '@cloud-sync/drive-stand-in';
import { createTestBucket, type TestBucket } from '@cloud-sync/s3-stand-in';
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

/** Gives the function that stops it. A Ceph that was running already is used, and left running. */
async function startCeph(): Promise<() => Promise<void>> {
  const env = { ...process.env, CEPH_S3_DIR: await mkdtemp(join(tmpdir(), 'ceph-s3-')) };
  const { stdout } = await run('bash', [CEPH, 'start'], { env, maxBuffer: 1 << 26 });
  for (const [, name = '', value] of stdout.matchAll(/(\w+)=(\S+)/g)) process.env[name] = value;
  return async () => {
    await run('bash', [CEPH, 'stop'], { env });
  };
}

/** A new Ceph spends seconds making pools for its first object and upload, which no tool should pay. */
async function warmUp({ client, name }: TestBucket): Promise<void> {
  const object = { Bucket: name, Key: 'warm-up' };
  await client.send(new PutObjectCommand({ ...object, Body: 'x' }));
  await client.send(new DeleteObjectCommand(object));
  const { UploadId } = await client.send(new CreateMultipartUploadCommand(object));
  await client.send(new AbortMultipartUploadCommand({ ...object, UploadId }));
}

/** Each bucket gets a Ceph of its own, so that no run pays for the clean-up after an earlier one. */
export async function openS3(
  roundTripMs: number,
): Promise<Remote<Extract<Target, { kind: 's3' }>>> {
  const stopCeph = await startCeph();
  const bucket = await createTestBucket();
  await warmUp(bucket);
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
      bucket.client.destroy();
      return stopCeph();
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
