import type { S3Client } from '@aws-sdk/client-s3';
import { SyncError } from '@cloud-sync/core';
import { MAX_KEY_BYTES, SCRATCH_PATH } from './keys.js';

/** Where the remote folder is. */
export interface S3Config {
  /** The bucket's region, such as `us-east-1`; `auto` on R2. Required, unless `client` is given. */
  region?: string;
  /** The name of an existing bucket. */
  bucket: string;
  /** The folder inside the bucket, such as `apps/notes`. Default: the whole bucket. */
  prefix?: string;
  /** The address of a service other than AWS, without the bucket's name. */
  endpoint?: string | URL;
  /** Puts the bucket in the path, not in the host name. Default: true if `endpoint` is given. */
  usePathStyle?: boolean;
}

/** An access key, long-lived or temporary. */
export interface S3Credentials {
  /** The key's public half. */
  accessKeyId: string;
  /** The key's secret half. */
  secretAccessKey: string;
  /** Comes with temporary credentials. */
  sessionToken?: string;
  /** When temporary credentials end. A provider is asked again five minutes before. */
  expiration?: Date;
}

/** What `new S3Adapter()` takes. */
export interface S3AdapterOptions {
  /** Where the remote folder is. */
  config: S3Config;
  /**
   * A key, or a provider that is asked again when its key expires or is refused. Default: the AWS
   * SDK's own search of the environment, the shared files and the machine's role.
   */
  credentials?: S3Credentials | (() => S3Credentials | Promise<S3Credentials>);
  /**
   * Your own client, for a proxy, a private CA or middleware. Every request goes through its
   * `send`, and its region, endpoint and addressing style are used instead of those in `config`.
   */
  client?: Pick<S3Client, 'send' | 'config'>;
}

/** Checked options. `prefix` is empty or ends in a slash. */
export interface Settings extends Omit<S3AdapterOptions, 'config'> {
  bucket: string;
  prefix: string;
  region?: string;
  endpoint?: string;
  usePathStyle: boolean;
}

export function readSettings(options: S3AdapterOptions): Settings {
  checkFields('options', options, ['config', 'credentials', 'client']);
  const { config, credentials, client } = options;
  checkFields('config', config, ['region', 'bucket', 'prefix', 'endpoint', 'usePathStyle']);
  const { bucket, region, usePathStyle } = config;
  if (!matches(bucket, /^(?:\w[\w.:-]*|arn:\S+)$/)) {
    throw invalid('config.bucket', 'must be a bucket name, with no "s3://" and no folder');
  }
  if ((region !== undefined || !client) && !matches(region, /^[a-z\d][a-z\d-]*$/i)) {
    throw invalid('config.region', 'must be a region such as "us-east-1", or "auto" for R2');
  }
  if (usePathStyle !== undefined && typeof usePathStyle !== 'boolean') {
    throw invalid('config.usePathStyle', 'must be true or false');
  }
  checkAccess(options);
  const endpoint = readEndpoint(config.endpoint);
  return {
    bucket,
    prefix: readPrefix(config.prefix),
    region,
    endpoint,
    usePathStyle: usePathStyle ?? endpoint !== undefined,
    credentials,
    client,
  };
}

export function isCredentials(value: Partial<S3Credentials> | null | undefined): boolean {
  return (
    matches(value?.accessKeyId, /^\S+$/) &&
    matches(value?.secretAccessKey, /\S/) &&
    matches(value?.sessionToken ?? '', /^\S*$/) &&
    (value?.expiration === undefined || value.expiration instanceof Date)
  );
}

function checkAccess({ credentials, client }: S3AdapterOptions): void {
  if (client !== undefined && (typeof client?.send !== 'function' || !client.config)) {
    throw invalid('client', 'must be an S3Client from @aws-sdk/client-s3');
  }
  if (credentials === undefined) return;
  if (client) throw invalid('credentials', 'cannot be given with "client", which has its own');
  if (typeof credentials !== 'function' && !isCredentials(credentials)) {
    throw invalid(
      'credentials',
      'must be { accessKeyId, secretAccessKey, sessionToken?, expiration? } or a function giving that',
    );
  }
}

/** A misspelt `prefix` would sync the whole bucket, so unknown fields are refused. */
function checkFields(name: string, value: unknown, fields: string[]): void {
  if (typeof value !== 'object' || value === null) throw invalid(name, 'must be an object');
  const unknown = Object.keys(value).find((field) => !fields.includes(field));
  if (unknown) throw invalid(name, `has no field "${unknown}". It takes ${fields.join(', ')}`);
}

function readPrefix(prefix: unknown = ''): string {
  if (typeof prefix !== 'string') throw invalid('config.prefix', 'must be text');
  const folder = prefix.replace(/^\/|\/$/g, '');
  if (folder === '') return '';
  if (/(?:^|\/)\.{0,2}(?:\/|$)|[\p{Cc}\p{Surrogate}]/u.test(folder)) {
    throw invalid('config.prefix', 'must have no empty, "." or ".." segment or control character');
  }
  if (Buffer.byteLength(`${folder}/${SCRATCH_PATH}`) > MAX_KEY_BYTES) {
    throw invalid('config.prefix', `leaves no room in a key of ${MAX_KEY_BYTES} bytes`);
  }
  return `${folder}/`;
}

function readEndpoint(endpoint: S3Config['endpoint']): string | undefined {
  if (endpoint === undefined) return undefined;
  const url = URL.canParse(String(endpoint)) ? new URL(endpoint) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw invalid('config.endpoint', 'must be an http or https URL with no login and no query');
  }
  return url.href;
}

function matches(value: unknown, pattern: RegExp): boolean {
  return typeof value === 'string' && pattern.test(value);
}

/** Never echoes the value, which may be a secret in the wrong place. */
function invalid(option: string, problem: string): SyncError {
  return new SyncError('INVALID_OPTION', `S3Adapter: "${option}" ${problem}.`);
}
