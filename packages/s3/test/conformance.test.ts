import { verifyAdapter } from '@cloud-sync/core/testing';
import { test } from 'vitest';
import { CLIENTS, MiB, newBucket } from './helpers.js';
import type { StandInOptions } from '@cloud-sync/s3-stand-in';

async function verify(connect: keyof typeof CLIENTS, standIn?: StandInOptions, manyFiles?: number) {
  const { options } = await newBucket(standIn);
  let folders = 0;
  const makeAdapter = () => {
    const config = { ...options.config, prefix: `a folder+ü/${folders++}` };
    return CLIENTS[connect]({ ...options, config });
  };
  await verifyAdapter(makeAdapter, { manyFiles, largeFileBytes: 16 * MiB + 123 });
}

test('conforms with its own client', () => verify('its own client'));

test("conforms with the caller's client", () => verify("the caller's client", undefined, 30));

test.each(['ceph', 'b2'] as const)('conforms on a stand-in for %s', (kind) =>
  verify('its own client', { kind, pageSize: 7 }, 30),
);
