import type { PutObjectRequest } from '@aws-sdk/client-s3';
import { SyncError } from '@cloud-sync/core';
import { OBJECT_FIELDS, type ObjectFields } from '../service/transport.js';
import { contentTypeOf } from '../tree/content-type.js';
import { withValues } from '../tree/foreign-headers.js';
import { BLOCK_SUMS, OWN_METADATA } from '../tree/metadata.js';

/**
 * Parameters of the SDK's `PutObjectCommand` that describe the object. Those that the adapter sets
 * itself are left out, and so is encryption with a customer's key, which every read would need.
 */
export type S3UploadParams = Pick<PutObjectRequest, (typeof OBJECT_FIELDS)[number]>;

export type ParamsOption = S3UploadParams | ((path: string) => S3UploadParams | undefined);

const MAX_METADATA_BYTES = 2048;

/** Completes '"uploadParams" …', or gives undefined if they can be used. */
export function paramsProblem(params: unknown): string | undefined {
  if (params === undefined) return undefined;
  if (typeof params !== 'object' || params === null || 'then' in params) {
    return 'must be an object, or a function that returns one at once';
  }
  const names: readonly string[] = OBJECT_FIELDS;
  const unknown = Object.keys(params).find((name) => !names.includes(name));
  if (unknown) return `has no field "${unknown}". It takes ${names.join(', ')}`;
  const metadata = Object.entries((params as S3UploadParams).Metadata ?? {});
  const bad = metadata.find(
    ([name, value]) => OWN_METADATA.includes(name.toLowerCase()) || typeof value !== 'string',
  );
  return (
    bad &&
    `cannot hold the metadata "${bad[0]}". Give text, under a name other than ${OWN_METADATA.join(', ')}`
  );
}

export function paramsFor(path: string, option: ParamsOption | undefined): ObjectFields {
  if (typeof option !== 'function') return withValues(option ?? {});
  let params: S3UploadParams | undefined;
  try {
    params = option(path) ?? undefined;
  } catch (error) {
    const message = `"uploadParams" threw for "${path}": ${String(error)}. Fix that function.`;
    throw new SyncError('CALLBACK_FAILED', message, { path });
  }
  const problem = paramsProblem(params);
  if (!problem) return withValues(params ?? {});
  throw new SyncError('CALLBACK_FAILED', `For "${path}", "uploadParams" ${problem}.`, { path });
}

/** The caller's parameters win over what is kept of an earlier object, and that over the name. */
export async function fieldsFor(
  path: string,
  params: ObjectFields,
  kept: ObjectFields,
  own: Record<string, string>,
): Promise<ObjectFields> {
  const ContentType = params.ContentType ?? kept.ContentType ?? (await contentTypeOf(path));
  const Metadata = {
    ...inAscii(kept.Metadata, 'latin1'),
    ...inAscii(params.Metadata, 'utf8'),
    ...own,
  };
  // The sums only save traffic, so they give way to metadata that someone wants.
  if (own[BLOCK_SUMS] && Object.entries(Metadata).flat().join('').length > MAX_METADATA_BYTES) {
    delete Metadata[BLOCK_SUMS];
  }
  const fields: ObjectFields = Object.assign({}, kept, params, { ContentType, Metadata });
  if (params.ServerSideEncryption && !params.SSEKMSKeyId) delete fields.SSEKMSKeyId;
  if (fields.SSEKMSKeyId) fields.ServerSideEncryption ??= 'aws:kms';
  if (fields.ContentDisposition) {
    const encoding = params.ContentDisposition ? 'utf8' : 'latin1';
    fields.ContentDisposition = encodeWord(fields.ContentDisposition, encoding);
  }
  return fields;
}

/** What a bucket's policy may demand of every write, the probe's included. */
export function demandedOf(params: ObjectFields): ObjectFields {
  const { ACL, ServerSideEncryption, SSEKMSKeyId, SSEKMSEncryptionContext } = params;
  return withValues({
    ACL,
    ServerSideEncryption: ServerSideEncryption ?? (SSEKMSKeyId ? 'aws:kms' : undefined),
    SSEKMSKeyId,
    SSEKMSEncryptionContext,
  });
}

function inAscii(
  metadata: ObjectFields['Metadata'],
  encoding: BufferEncoding,
): Record<string, string> {
  const entries = Object.entries(metadata ?? {});
  return Object.fromEntries(
    entries.map(([name, value]) => [name.toLowerCase(), encodeWord(value, encoding)]),
  );
}

/**
 * The SDK cannot sign other bytes in a header. AWS itself hands them out in this RFC 2047 form.
 * Node reads a header's bytes as Latin-1.
 */
function encodeWord(value: string, encoding: BufferEncoding): string {
  if (!/[\u0080-\uffff]/.test(value)) return value;
  return `=?UTF-8?B?${Buffer.from(value, encoding).toString('base64')}?=`;
}
