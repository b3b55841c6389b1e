import { verifyAdapter } from '@cloud-sync/core/testing';
import { test, vi } from 'vitest';
import { CLIENTS, MiB, newBucket } from './helpers.js';
import type { StandInOptions } from '@cloud-sync/s3-stand-in';

// Each test is the whole suite, which takes a while on a real server.
vi.setConfig({ testTimeout: 600_000 });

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

test('conforms on a server that rejects conditions', () =>
  verify('its own client', { kind: 'b2', pageSize: 7 }, 30));
