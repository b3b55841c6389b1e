import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { SyncError } from '@cloud-sync/core';
import { debug, toSyncError } from '@cloud-sync/core/kit';
import { isCredentials, type S3Credentials, type Settings } from './config.js';

export type Client = NonNullable<Settings['client']>;

const NOTICE_SWITCH = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

export function createClient({ region, endpoint, usePathStyle, credentials }: Settings): Client {
  // The engine bounds the requests in flight, and a queue in the agent would look like a stall.
  const agent = { keepAlive: true, maxSockets: Infinity };
  const ignore = (): void => {};
  return withoutNotice({
    region,
    endpoint,
    forcePathStyle: usePathStyle,
    // A copy, because the SDK writes to the object that it is given.
    credentials:
      typeof credentials === 'function' ? guarded(credentials) : credentials && { ...credentials },
    maxAttempts: 1,
    // Many services refuse the SDK's CRC headers. The signed SHA-256 covers every upload instead.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // It costs a round trip and a new connection for each part.
    expectContinueHeader: false,
    requestHandler: { httpAgent: agent, httpsAgent: agent },
    // Without a logger, the SDK warns on the console.
    logger: { debug: ignore, info: ignore, error: ignore, warn: (text) => debug(String(text)) },
  });
}

/**
 * On Node 20 the constructor prints that later releases of the SDK need Node 22, and only a
 * variable turns that off. It is set for this one synchronous call, so no other code sees it.
 */
function withoutNotice(config: S3ClientConfig): S3Client {
  const before = process.env[NOTICE_SWITCH];
  process.env[NOTICE_SWITCH] = 'true';
  try {
    return new S3Client(config);
  } finally {
    if (before === undefined) delete process.env[NOTICE_SWITCH];
    else process.env[NOTICE_SWITCH] = before;
  }
}

/** Keeps a provider's own error, which may hold a secret, from reaching a result or a log. */
function guarded(
  provider: () => S3Credentials | Promise<S3Credentials>,
): () => Promise<S3Credentials> {
  return async (...context) => {
    let credentials: S3Credentials;
    try {
      credentials = await provider(...context);
    } catch (error) {
      const { code } = toSyncError(error, 'get credentials');
      throw code === 'NETWORK' || code === 'TIMEOUT'
        ? new SyncError(code, 'The credentials provider could not connect. Check the connection.')
        : new SyncError(
            'AUTH_FAILED',
            'The credentials provider failed. Check it, or log in again.',
          );
    }
    if (isCredentials(credentials)) return { ...credentials };
    throw new SyncError(
      'AUTH_FAILED',
      'The credentials provider must give { accessKeyId, secretAccessKey }, and any expiration as a Date.',
    );
  };
}

/** Names the service, alike for every way of addressing it. Makes no request. */
export async function serviceOf({ config }: Client): Promise<string> {
  const custom = await config.endpoint?.();
  const configured = config.ignoreConfiguredEndpointUrls
    ? undefined
    : await config.serviceConfiguredEndpoint?.();
  const address = custom
    ? `${custom.protocol}//${custom.hostname}:${custom.port ?? ''}${custom.path}`
    : configured;
  if (address) {
    const { host, pathname } = new URL(address);
    if (!/\.amazonaws\.com(\.cn)?$/.test(host)) return host + pathname.replace(/\/$/, '');
  }
  // A bucket's name is unique across the regions of one partition.
  const partition = /^(cn|us-gov|us-iso\w*|eu-iso\w*|eusc)-/.exec(await config.region());
  return partition ? `aws-${partition[1]}` : 'aws';
}

/** How far the service's clock is ahead. The SDK signs by the same field. */
export function clockOffsetOf(client: Client): number {
  return client.config.systemClockOffset;
}

export function setClockOffset(client: Client, offsetMs: number): void {
  client.config.systemClockOffset = offsetMs;
}
