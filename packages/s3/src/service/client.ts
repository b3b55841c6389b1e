import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { debug } from '@cloud-sync/core/kit';
import { guarded, type Provider, type S3Credentials } from '../auth/credentials.js';
import { createAgents } from './proxy.js';

export type Client = Pick<S3Client, 'send' | 'config'>;

/** How to reach a folder in a bucket. */
export interface Connection {
  bucket: string;
  /** Empty, or ending in a slash. */
  prefix: string;
  requesterPays: boolean;
  /** The caller's own, which takes the place of all the fields below. */
  client?: Client;
  region?: string;
  endpoint?: string;
  usePathStyle: boolean;
  credentials?: S3Credentials | Provider;
}

const NOTICE_SWITCH = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

export function createClient({ region, endpoint, usePathStyle, credentials }: Connection): Client {
  const ignore = (): void => {};
  return withoutNotice({
    region,
    endpoint,
    forcePathStyle: usePathStyle,
    credentials: typeof credentials === 'function' ? guarded(credentials) : credentials,
    maxAttempts: 1,
    // Many services refuse the SDK's CRC headers. The signed SHA-256 covers every upload instead.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // It costs a round trip and a new connection for each part.
    expectContinueHeader: false,
    // The SDK's handler takes a function that gives its options, though the types do not say so.
    requestHandler: (() => createAgents(process.env)) as S3ClientConfig['requestHandler'],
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
