import {
  CopyObjectCommand,
  type CreateMultipartUploadRequest,
  HeadObjectCommand,
  type HeadObjectOutput,
  UploadPartCopyCommand,
} from '@aws-sdk/client-s3';
import {
  type CallOptions,
  type RemoteFileInfo,
  SyncError,
  type WriteOptions,
} from '@cloud-sync/core';
import { forEachConcurrently, hasCode, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import { assertVersion } from './conditions.js';
import { deleteFile } from './delete.js';
import { notS3 } from './errors.js';
import { escapeKey } from './keys.js';
import { formatMtime, infoOf, revisionOf } from './metadata.js';
import { MiB, Multipart, partSizeFor } from './multipart.js';
import type { Remote } from './remote.js';
import { headOrNull, stat } from './stat.js';

/** Far below S3's limit of 5 GB, because a longer copy is silent enough to look like a stall. */
const COPY_BYTES = 256 * MiB;
const PARALLEL_COPIES = 4;

interface Copy {
  from: string;
  to: string;
  sizeBytes: number;
  source: { CopySource: string; CopySourceIfMatch?: string };
  /** What no copy inherits. */
  storage: Partial<CreateMultipartUploadRequest>;
  /** What a copy in parts does not inherit, and the edit time. */
  headers: Partial<CreateMultipartUploadRequest>;
  hasMtime: boolean;
}

/** Copies and then deletes, so a death between the two leaves both and loses nothing. */
export async function moveFile(
  remote: Remote,
  from: string,
  to: string,
  options: WriteOptions,
): Promise<RemoteFileInfo> {
  const { api } = remote;
  const head = await headOrNull(api, from, options, () =>
    api.send('look up', from, options, () => new HeadObjectCommand(api.locate(from))),
  );
  const original = head && infoOf(from, head);
  assertVersion(from, options.expected, original);
  if (!head || !original) {
    throw new SyncError('NOT_FOUND', `"${from}" is not in the bucket. Sync again.`, { path: from });
  }
  if (from === to) return original;

  const { Bucket, Key } = api.locate(from);
  const copy: Copy = {
    from,
    to,
    sizeBytes: original.sizeBytes ?? 0,
    source: {
      CopySource: `${Bucket}${Bucket.startsWith('arn:') ? '/object' : ''}/${escapeKey(Key)}`,
      CopySourceIfMatch: head.ETag,
    },
    storage: storageOf(head),
    headers: headersOf(head, original),
    hasMtime: head.Metadata?.mtime !== undefined,
  };
  const revision = await (copy.sizeBytes > COPY_BYTES ? copyInParts : copyWhole)(
    remote,
    copy,
    options,
  );
  // The original goes only once the server has shown that the copy exists.
  const moved = revision ? { ...original, path: to, revision } : await stat(api, to, options);
  if (!moved || moved.sha256 !== original.sha256 || moved.sizeBytes !== original.sizeBytes) {
    throw remoteChanged(to);
  }
  await withRetry(options, (attempt) =>
    deleteFile(remote, from, { ...attempt, expected: original }),
  );
  return moved;
}

function storageOf(head: HeadObjectOutput): Copy['storage'] {
  const { ServerSideEncryption, SSEKMSKeyId, StorageClass, WebsiteRedirectLocation } = head;
  const encryption = SSEKMSKeyId && { ServerSideEncryption, SSEKMSKeyId };
  return { StorageClass, WebsiteRedirectLocation, ...encryption };
}

/** A copy is dated anew, so an object with no stored edit time is given its old date as one. */
function headersOf(head: HeadObjectOutput, { lastModified }: RemoteFileInfo): Copy['headers'] {
  const { CacheControl, ContentEncoding, ContentLanguage, ContentType, Expires } = head;
  const Metadata: Record<string, string> = { mtime: formatMtime(lastModified) };
  for (const [name, value] of Object.entries(head.Metadata ?? {})) Metadata[name] = inAscii(value);
  const ContentDisposition = head.ContentDisposition && inAscii(head.ContentDisposition);
  return {
    Metadata,
    CacheControl,
    ContentDisposition,
    ContentEncoding,
    ContentLanguage,
    ContentType,
    Expires,
  };
}

/** The SDK cannot sign other bytes in a header. AWS itself hands them out in this RFC 2047 form. */
function inAscii(value: string): string {
  if (!/[\u0080-\uffff]/.test(value)) return value;
  return `=?UTF-8?B?${Buffer.from(value, 'latin1').toString('base64')}?=`;
}

function copyWhole(
  { api, conditions }: Remote,
  { to, source, storage, headers, hasMtime }: Copy,
  options: CallOptions,
): Promise<string | undefined> {
  return conditions.write('copy', to, { ...options, expected: null }, async (condition) => {
    const replaced = !hasMtime && ({ ...headers, MetadataDirective: 'REPLACE' } as const);
    const input = { ...storage, ...replaced, ...source, ...condition, ...api.locate(to) };
    const command = (): CopyObjectCommand => new CopyObjectCommand(input);
    return revisionOf((await api.send('copy to', to, options, command)).CopyObjectResult?.ETag);
  });
}

async function copyInParts(
  remote: Remote,
  copy: Copy,
  options: CallOptions,
): Promise<string | undefined> {
  const { api, conditions } = remote;
  const { to, storage, headers, sizeBytes } = copy;
  assertVersion(to, null, await stat(api, to, options));
  // A move has no session, so this is where the parts of one that died are freed. A rival upload
  // to the same new path starts again, and only one of the two could have been committed.
  for (const stale of await Multipart.findAll(api, to, options)) await stale.discard();

  const upload = await Multipart.create(api, to, { ...storage, ...headers }, options);
  try {
    const partBytes = partSizeFor(sizeBytes, COPY_BYTES);
    const revisions = Array.from({ length: Math.ceil(sizeBytes / partBytes) }, () => '');
    await forEachConcurrently(revisions.keys(), PARALLEL_COPIES, async (index) => {
      const last = Math.min(sizeBytes, (index + 1) * partBytes) - 1;
      const CopySourceRange = `bytes=${index * partBytes}-${last}`;
      const input = { ...upload.address, ...copy.source, PartNumber: index + 1, CopySourceRange };
      revisions[index] = await withRetry(options, async (attempt) => {
        const reply = await api.send(
          'copy to',
          to,
          attempt,
          () => new UploadPartCopyCommand(input),
        );
        const revision = revisionOf(reply.CopyPartResult?.ETag);
        if (!revision) throw api.errorOf(notS3('ETag'), 'copy to', to, attempt);
        return revision;
      });
    });
    // Not every server checks the source of each part, and a mix of two versions must not commit.
    const source = await stat(api, copy.from, options);
    if (source?.revision !== revisionOf(copy.source.CopySourceIfMatch))
      throw remoteChanged(copy.from);
    return await conditions.write('complete', to, { ...options, expected: null }, (condition) =>
      upload.complete(revisions, condition, options),
    );
  } catch (error) {
    await upload.discard();
    throw hasCode(error, 'NOT_FOUND') ? remoteChanged(to) : error;
  }
}
