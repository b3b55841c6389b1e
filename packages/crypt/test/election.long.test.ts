import { MemoryAdapter } from '@cloud-sync/core/testing';
import { sha256Of } from '@cloud-sync/core/kit';
import { S3Adapter } from '@cloud-sync/s3';
import { createTestBucket } from '@cloud-sync/s3-stand-in';
import {
  PutBucketVersioningCommand,
  ListObjectVersionsCommand,
  DeleteObjectCommand,
} from '@aws-sdk/client-s3';
import { fiveMethodsOnly, remoteTree, Spy } from '@cloud-sync/scenarios';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cheapKeyFile, encrypted, failure, KEY_FILE } from './support.js';

const namesIn = async (store) => [...(await store.listFiles()).keys()];

/** Each device opens the remote and stores a file. Every one must be readable with the key that stays. */
async function expectOneKey(
  connect,
  devices,
  start = (tasks) => Promise.all(tasks.map((task) => task())),
) {
  await start(
    devices.map((inner, index) => async () => {
      const adapter = encrypted(inner);
      await adapter.ensureFolder();
      await adapter.uploadFile(`file ${index}`, Buffer.from('content'));
    }),
  );
  const files = Object.fromEntries(devices.map((_, index) => [`file ${index}`, 'content']));
  expect(await remoteTree(encrypted(connect()))).toEqual(files);
  expect(await namesIn(connect())).toHaveLength(devices.length + 1);
}

/** Holds each device's first write until all have got that far. */
function inStep(adapters) {
  let [waiting, release] = [adapters.length, () => {}];
  const together = new Promise<void>((resolve) => (release = resolve));
  return adapters.map((adapter) => {
    const spy = new Spy(adapter);
    spy.once('before', ['uploadFile'], () => (--waiting === 0 ? release() : together));
    return spy.adapter;
  });
}

/** How many calls a device makes alone, up to the removal of its claim. */
const CALLS = 13;

describe('devices that start at once on a remote with no conditional writes', () => {
  it.each(Array.from({ length: CALLS }, (_, call) => call))(
    'share a key if one stalls at call %i for as long as the other needs',
    async (stallAt) => {
      const store = new MemoryAdapter();
      const slow = new Spy(fiveMethodsOnly(store));
      await expectOneKey(
        () => store,
        [slow.adapter, fiveMethodsOnly(store)],
        async ([first, second]) => {
          let other;
          slow.before = () => (slow.calls.length === stallAt + 1 ? (other = second()) : undefined);
          await first();
          expect(other).toBeDefined();
        },
      );
    },
  );

  it('share a key if four make their claims in the same instant', async () => {
    const store = new MemoryAdapter();
    await expectOneKey(() => store, inStep([1, 2, 3, 4].map(() => fiveMethodsOnly(store))));
  });

  it('share a key on S3 that ignores conditions, as a versioned Ceph bucket does', async () => {
    const isReal = Boolean(process.env.S3_TEST_ENDPOINT);
    const bucket = await createTestBucket(isReal ? {} : { standIn: { kind: 'ignoring' } });
    const { client, name: Bucket } = bucket;
    onTestFinished(async () => {
      const all = isReal ? await client.send(new ListObjectVersionsCommand({ Bucket })) : {};
      for (const { Key, VersionId } of [...(all.Versions ?? []), ...(all.DeleteMarkers ?? [])]) {
        await client.send(new DeleteObjectCommand({ Bucket, Key, VersionId }));
      }
      await bucket.dispose();
    });
    const versioning = { Bucket, VersioningConfiguration: { Status: 'Enabled' as const } };
    if (isReal) await client.send(new PutBucketVersioningCommand(versioning));
    const connect = () => new S3Adapter(bucket.options);
    await expectOneKey(connect, inStep([connect(), connect()]));
  });

  it('refuse the one with another password', async () => {
    const store = new MemoryAdapter();
    const devices = inStep([fiveMethodsOnly(store), fiveMethodsOnly(store)]);
    const outcomes = await Promise.allSettled(
      devices.map((inner, index) => encrypted(inner, `password ${index}`).ensureFolder()),
    );
    expect(outcomes.flatMap((outcome) => outcome.reason?.code ?? [])).toEqual(['AUTH_FAILED']);
    expect(await namesIn(store)).toEqual([KEY_FILE]);
  });
});

describe('a claim that a dead process left', () => {
  async function plant(store) {
    const text = cheapKeyFile();
    await store.uploadFile(`${KEY_FILE}.claim-${sha256Of(text).slice(0, 16)}-0`, text);
    return String(text);
  }

  it('becomes the key file', async () => {
    const store = new MemoryAdapter();
    const text = await plant(store);
    await encrypted(store).ensureFolder();
    expect(await remoteTree(store)).toEqual({ [KEY_FILE]: text });
  });

  it('beside a rival one holds the remote up for a while only', async () => {
    const store = new MemoryAdapter();
    const texts = [await plant(store), await plant(store)];
    await encrypted(store).ensureFolder();
    expect(await namesIn(store)).toEqual([KEY_FILE]);
    expect(texts).toContain((await remoteTree(store))[KEY_FILE]);
  });

  it('goes when the password changes', async () => {
    const store = new MemoryAdapter();
    await store.uploadFile(KEY_FILE, Buffer.from(await plant(store)));
    await encrypted(store).changePassword('next');
    expect(await namesIn(store)).toEqual([KEY_FILE]);
    expect((await failure(encrypted(store).ensureFolder())).code).toBe('AUTH_FAILED');
  });
});
