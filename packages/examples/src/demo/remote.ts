import type { StorageAdapter } from '@cloud-sync/core';
import { FolderAdapter } from '@cloud-sync/folder';
import { typedPath, UsageError } from '../terminal/command.js';

/** Makes the adapter for a folder's path or an `s3://` address. */
export async function openRemote(
  address: string,
): Promise<{ adapter: StorageAdapter; name: string }> {
  if (!address.includes('://')) {
    const path = typedPath(address);
    return { adapter: new FolderAdapter({ path }), name: path };
  }
  // Not `URL`, which would read the `#`, `?` and `%` of a prefix as its own syntax.
  const [, bucket, prefix] = /^s3:\/\/([^/]+)\/?(.*)$/i.exec(address) ?? [];
  if (!bucket) {
    throw new UsageError(`"${address}" is no remote. Give a folder, or s3://bucket/prefix.`);
  }
  const { env } = process;
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1';
  // With an endpoint, the adapter puts the bucket in the path.
  const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined;
  // The AWS SDK is slow to load, and a folder has no use for it.
  const { S3Adapter } = await import('@cloud-sync/s3');
  const adapter = new S3Adapter({ config: { region, bucket, prefix, endpoint } });
  return { adapter, name: `${address} (${endpoint ? new URL(endpoint).host : `AWS ${region}`})` };
}
