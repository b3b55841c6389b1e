import type { CallOptions, RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { forEachConcurrently, hasCode, remoteChanged, withRetry } from '@cloud-sync/core/kit';
import { notFound } from '../read/byte-range.js';
import { fileOf, lookUp, stat } from '../read/stat.js';
import type { Condition, ObjectFields, ObjectHead } from '../service/transport.js';
import { foreignFieldsOf } from '../tree/foreign-headers.js';
import { BINDING, formatMtime, metadataOf, revisionOf } from '../tree/metadata.js';
import { MiB, partSizeFor, SINGLE_REQUEST_BYTES } from '../tree/parts.js';
import { assertVersion } from './conditions.js';
import { deleteFile } from './delete.js';
import { copySourceOf, Multipart } from './multipart.js';
import { fieldsFor, paramsFor } from './object-fields.js';
import type { Remote } from './remote.js';

/** Far below S3's limit of 5 GB, because a longer copy is silent enough to look like a stall. */
const COPY_BYTES = 256 * MiB;
const PARALLEL_COPIES = 4;

interface Copy {
  source: { path: string; ETag?: string };
  to: string;
  sizeBytes: number;
  fields: ObjectFields;
  /** What lay at `to` a moment ago. */
  atTarget: ObjectHead | null;
}

/** Copies and then deletes, so a death between the two leaves both and loses nothing. */
export async function moveFile(
  remote: Remote,
  from: string,
  to: string,
  options: WriteOptions,
): Promise<RemoteFileInfo> {
  const { api } = remote;
  const [head, atTarget] = await Promise.all([
    lookUp(api, from, options),
    lookUp(api, to, options),
  ]);
  const original = fileOf(from, head, options);
  assertVersion(from, options.expected, original);
  if (!head || !original) throw notFound(from);
  if (from === to) return original;
  assertVersion(to, null, fileOf(to, atTarget, options));

  const { sizeBytes = 0 } = original;
  const params = paramsFor(to, remote.uploadParams);
  const fields = await fieldsFor(
    to,
    params,
    await foreignFieldsOf(from, head),
    ownMetadata(original, head),
  );
  const copy: Copy = { source: { path: from, ETag: head.ETag }, to, sizeBytes, fields, atTarget };
  const revision = await (sizeBytes > COPY_BYTES ? copyInParts : copyWhole)(remote, copy, options);
  // The original goes only once the server has shown that the copy exists.
  const moved = revision ? { ...original, path: to, revision } : await stat(api, to, options);
  if (!moved || moved.sha256 !== original.sha256 || moved.sizeBytes !== sizeBytes) {
    throw remoteChanged(to);
  }

  // A quick copy that has the original's ETag has itself just looked the original up.
  const isFaithful = moved.revision === original.revision;
  let justSeen = isFaithful && sizeBytes <= SINGLE_REQUEST_BYTES ? head : undefined;
  if (!isFaithful) {
    justSeen = (await withRetry(options, (attempt) => lookUp(api, from, attempt))) ?? undefined;
    if (justSeen && revisionOf(justSeen.ETag) !== original.revision) {
      // Ceph ignores the condition on the source, so the copy may hold an edit under the old hash.
      await deleteFile(remote, to, { ...options, expected: moved });
      throw remoteChanged(from);
    }
  }
  await withRetry(options, (attempt) => {
    const seen = justSeen;
    justSeen = undefined;
    return deleteFile(remote, from, { ...attempt, expected: original }, seen);
  });
  return moved;
}

/** A copy is dated anew, so an object with no stored edit time is given its old date as one. */
function ownMetadata(original: RemoteFileInfo, head: ObjectHead): Record<string, string> {
  const { sha256, sizeBytes = 0, lastModified } = original;
  const mtime = head.Metadata?.mtime ?? formatMtime(lastModified);
  if (!sha256) return { mtime };
  // A copy keeps an ETag that is an MD5. What becomes of one made of parts differs by server.
  const md5 = /\b[\da-f]{32}$/.exec(head.Metadata?.[BINDING] ?? '')?.[0] ?? '';
  return {
    ...metadataOf({ sha256, sizeBytes, lastModified }, sizeBytes > COPY_BYTES ? '' : md5),
    mtime,
  };
}

function copyWhole(
  { api, conditions }: Remote,
  { source, to, fields, atTarget }: Copy,
  options: CallOptions,
): Promise<string | undefined> {
  const send = async (condition: Condition): Promise<string | undefined> => {
    const input = {
      ...fields,
      MetadataDirective: 'REPLACE',
      TaggingDirective: fields.Tagging === undefined ? undefined : 'REPLACE',
      ...copySourceOf(api, source),
      ...condition,
      ...api.locate(to),
    } as const;
    const reply = await api.send('copy to', to, options, (sdk) => new sdk.CopyObjectCommand(input));
    return revisionOf(reply.CopyObjectResult?.ETag);
  };
  const write = { kind: 'copy', path: to, send, justSeen: atTarget } as const;
  return conditions.write(write, { ...options, expected: null });
}

async function copyInParts(
  { api, conditions }: Remote,
  { source, to, fields, sizeBytes }: Copy,
  options: CallOptions,
): Promise<string | undefined> {
  // A move has no session, so this is where the parts of one that died are freed. A rival upload
  // to the same new path starts again, and only one of the two could have been committed.
  for (const stale of await Multipart.findAll(api, to, options)) await stale.discard();

  const upload = await Multipart.create(api, to, fields, options);
  try {
    const partBytes = partSizeFor(sizeBytes, COPY_BYTES);
    const revisions = Array.from({ length: Math.ceil(sizeBytes / partBytes) }, () => '');
    await forEachConcurrently(revisions.keys(), PARALLEL_COPIES, async (index) => {
      const range = { start: index * partBytes, end: Math.min(sizeBytes, (index + 1) * partBytes) };
      revisions[index] = await withRetry(options, (attempt) =>
        upload.copyPart(index, source, range, attempt),
      );
    });
    // Not every server checks the source of each part, and a mix of two versions must not commit.
    const now = await stat(api, source.path, options);
    if (now?.revision !== revisionOf(source.ETag)) throw remoteChanged(source.path);
    const send = (condition: Condition): Promise<string | undefined> =>
      upload.complete(revisions, condition, options);
    return await conditions.write(
      { kind: 'complete', path: to, send },
      { ...options, expected: null },
    );
  } catch (error) {
    await upload.discard();
    throw hasCode(error, 'NOT_FOUND') ? remoteChanged(to) : error;
  }
}
