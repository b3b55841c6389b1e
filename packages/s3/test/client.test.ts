import { Agent, type AgentOptions } from 'node:http';
import { connect as connectSocket } from 'node:net';
import { inspect } from 'node:util';
import { HeadObjectCommand } from '@aws-sdk/client-s3';
import { S3Adapter, type S3Config } from '@cloud-sync/s3';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  bytes,
  CLIENTS,
  failure,
  largeContent,
  MiB,
  newBucket,
  ownClient,
  setUp,
  sourceOf,
  takeOperations,
} from './helpers.js';

describe.each(Object.entries(CLIENTS))('with %s', (_name, connect) => {
  test.each([-1, 1])('a clock that is %i hour off is corrected once', async (hours) => {
    const { adapter, proxy } = await setUp({ clockOffsetMs: hours * 3_600_000 }, connect);
    expect(await adapter.statFile('f')).toBeNull();
    await adapter.uploadFile('f', bytes('x'));
    expect(takeOperations(proxy)).toEqual(['HeadObject', 'HeadObject', 'PutObject']);
  });

  test('a bucket with Object Lock is given the digest that it demands', async () => {
    const { adapter, proxy, bucket } = await setUp(undefined, connect);
    const message =
      'Content-MD5 OR x-amz-checksum- HTTP header is required for Put Object requests';
    proxy.inject({
      on: ({ method, headers }) => method === 'PUT' && !headers['content-md5'],
      error: { status: 400, code: 'InvalidRequest', message },
      times: Infinity,
    });
    await adapter.uploadStream('large', sourceOf(largeContent(17 * MiB)));
    await adapter.uploadFile('small', bytes('x'));
    expect(await bucket.keys()).toEqual(['large', 'small']);
  });
});

describe('credentials from a provider', () => {
  async function rotating(expiration?: Date) {
    const { options, standIn } = await newBucket({});
    const provider = vi.fn(async () => {
      const accessKeyId = `key-${provider.mock.calls.length}`;
      const account = {
        secretAccessKey: `${accessKeyId}-secret`,
        sessionToken: `${accessKeyId}/=`,
      };
      standIn?.accounts.set(accessKeyId, account);
      return { accessKeyId, ...account, expiration };
    });
    const adapter = new S3Adapter({ config: options.config, credentials: provider });
    await adapter.ensureFolder();
    const expire = () => standIn?.accounts.forEach((account) => (account.expired = true));
    return { adapter, provider, expire, standIn };
  }

  test('are renewed once when they expire with many requests in flight', async () => {
    const { adapter, provider, expire } = await rotating();
    expire();
    await Promise.all(Array.from({ length: 30 }, (_, n) => adapter.uploadFile(`${n}`, bytes('x'))));
    expect(provider).toHaveBeenCalledTimes(2);
    expire();
    expect(await adapter.statFile('7')).toMatchObject({ sizeBytes: 1 });
  });

  test('are renewed ahead of their expiration', async () => {
    const { adapter, expire, standIn } = await rotating(new Date(Date.now() + 60_000));
    expire();
    await adapter.uploadFile('f', bytes('x'));
    expect(standIn && takeOperations(standIn).slice(-2)).toEqual(['ListObjectsV2', 'PutObject']);
  });

  test("fail without the provider's words, and are asked for again", async () => {
    const { options } = await newBucket();
    const credentials = vi.fn(async () => options.credentials);
    credentials.mockRejectedValueOnce(new Error('the vault refused hush-hush'));
    const adapter = new S3Adapter({ config: options.config, credentials });
    const error = await failure(adapter.ensureFolder());
    expect(error.code).toBe('AUTH_FAILED');
    expect(inspect(error)).not.toContain('hush-hush');
    await expect(adapter.ensureFolder()).resolves.toBeUndefined();
  });
});

describe("the caller's client", () => {
  test('sends every request through its middleware, and is left as it was', async () => {
    const { proxy, bucket } = await setUp();
    const client = ownClient(proxy.options);
    const adapter = new S3Adapter({ config: { bucket: bucket.name }, client });
    client.middlewareStack.add(
      (next) => (args) => {
        (args.request as { headers: Record<string, string> }).headers['x-tenant'] = 'blue';
        return next(args);
      },
      { step: 'build' },
    );
    await adapter.ensureFolder();
    await adapter.uploadStream('large', sourceOf(largeContent(17 * MiB)));
    await adapter.uploadFile('a', bytes('x'), { expected: null });
    await adapter.moveFile('a', 'b');
    await adapter.downloadFile('b');
    await adapter.listFiles();
    expect(new Set(proxy.requests.map(({ headers }) => headers['x-tenant']))).toEqual(
      new Set(['blue']),
    );

    proxy.inject({ on: 'HeadObject', error: { status: 500, code: 'InternalError' } });
    const head = await client.send(new HeadObjectCommand({ Bucket: bucket.name, Key: 'b' }));
    expect(head.$metadata.attempts).toBe(2);
  });

  test('may answer a listing from its own cache', async () => {
    const { proxy, bucket } = await setUp();
    const client = ownClient(proxy.options);
    const adapter = new S3Adapter({ config: { bucket: bucket.name }, client });
    await adapter.uploadFile('a.txt', bytes('x'));
    let cached;
    client.middlewareStack.add(
      (next, { commandName }) =>
        (args) =>
          commandName === 'ListObjectsV2Command' ? (cached ??= next(args)) : next(args),
      { step: 'initialize' },
    );
    expect([...(await adapter.listFiles()).keys()]).toEqual(['a.txt']);
    expect([...(await adapter.listFiles()).keys()]).toEqual(['a.txt']);
  });

  test('connects through its own agent', async () => {
    const { proxy, bucket } = await setUp({});
    class Tunnel extends Agent {
      createConnection(_options: AgentOptions) {
        return connectSocket(Number(new URL(proxy.endpoint).port), '127.0.0.1');
      }
    }
    const client = ownClient(bucket.options, { requestHandler: { httpAgent: new Tunnel() } });
    await new S3Adapter({ config: { bucket: bucket.name }, client }).uploadFile('f', bytes('x'));
    expect(takeOperations(proxy)).toEqual(['PutObject']);
  });
});

test("the SDK's endpoint and credential variables are honoured", async () => {
  const { proxy, bucket } = await setUp({});
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('AWS_ENDPOINT_URL_S3', proxy.endpoint);
  vi.stubEnv('AWS_PROFILE', undefined);
  vi.stubEnv('AWS_SESSION_TOKEN', undefined);
  vi.stubEnv('AWS_ACCESS_KEY_ID', bucket.options.credentials.accessKeyId);
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', bucket.options.credentials.secretAccessKey);
  const adapter = new S3Adapter({ config: { region: 'us-east-1', bucket: bucket.name } });
  // Checked before any request, so that none can leave this machine.
  expect(await adapter.id()).toBe(await new S3Adapter(proxy.options).id());
  await adapter.uploadFile('f', bytes('x'));
  expect(takeOperations(proxy)).toEqual(['PutObject']);
});

test.each([undefined, {}])('a route that the SDK works out signs alike on %o', async (standIn) => {
  const { config, credentials } = (await newBucket(standIn)).options;
  const prefix = 'a b+é&=/(x)';
  const plain = new S3Adapter({ config: { ...config, prefix }, credentials });
  const found = new S3Adapter({ config: { ...config, prefix }, credentials: () => credentials });
  const info = await found.uploadFile("it's *", bytes('x'), { expected: null });
  expect([...(await found.listFiles()).values()]).toEqual([info]);
  expect([...(await plain.listFiles()).values()]).toEqual([info]);
});

test('the id tells remotes apart, and not ways of reaching one', async () => {
  const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const base = { region: 'us-east-1', bucket: 'b', prefix: 'p', endpoint: 'http://127.0.0.1:9' };
  const idOf = (change: Partial<S3Config>) =>
    new S3Adapter({ config: { ...base, ...change }, credentials }).id();
  const client = ownClient({ config: { ...base, usePathStyle: true }, credentials });
  const same = await Promise.all([
    idOf({ prefix: '/p/', region: 'auto', usePathStyle: false }),
    idOf({ endpoint: new URL('http://127.0.0.1:9/') }),
    new S3Adapter({ config: { bucket: 'b', prefix: 'p' }, client }).id(),
  ]);
  expect(same).toEqual(Array(3).fill('s3://127.0.0.1:9/b/p/'));
  const changes = [{}, { bucket: 'c' }, { prefix: '' }, { endpoint: 'http://127.0.0.1:10' }];
  expect(new Set(await Promise.all(changes.map(idOf))).size).toBe(4);
});
