import type {
  CallOptions,
  RemoteFileInfo,
  StreamUploadOptions,
  UploadOptions,
  UploadSource,
} from '@cloud-sync/core';
import { sha256Of } from '@cloud-sync/core/kit';
import type { Remote } from './remote.js';
import { metadataOf, revisionOf, type Version } from './metadata.js';
import { MiB } from './multipart.js';
import { abortSession, uploadInParts } from './resumable-upload.js';
import type { Payload } from './transport/body.js';

/** Up to here a file goes in one request, which also lets the server enforce its condition. */
const SINGLE_REQUEST_BYTES = 16 * MiB;

export function uploadBytes(
  remote: Remote,
  path: string,
  bytes: Uint8Array,
  options: UploadOptions,
): Promise<RemoteFileInfo> {
  const sha256 = options.sha256?.toLowerCase() ?? sha256Of(bytes);
  return put(remote, path, { bytes, sha256 }, options);
}

export async function uploadSource(
  remote: Remote,
  path: string,
  source: UploadSource,
  options: StreamUploadOptions,
): Promise<RemoteFileInfo> {
  const { sizeBytes, sha256 } = source;
  if (sizeBytes > SINGLE_REQUEST_BYTES) return uploadInParts(remote, path, source, options);
  const { expected, lastModified, session } = options;
  if (session !== undefined) await abortSession(remote.api, path, session, options);
  const send = (payload: Payload, attempt: CallOptions): Promise<RemoteFileInfo> =>
    put(remote, path, payload, { ...attempt, expected, lastModified });
  let info: RemoteFileInfo | undefined;
  await source.forEachPart({ partBytes: Math.max(1, sizeBytes) }, async (part, attempt) => {
    info = await send({ bytes: part.bytes, sha256, stream: () => part.stream() }, attempt);
  });
  // An empty file may have no part. The signed hash makes the server refuse this for any other.
  return info ?? send({ bytes: new Uint8Array(), sha256 }, options);
}

async function put(
  { api, conditions }: Remote,
  path: string,
  payload: Payload,
  options: UploadOptions,
): Promise<RemoteFileInfo> {
  const { lastModified = new Date() } = options;
  const version: Version = {
    sha256: payload.sha256,
    sizeBytes: payload.bytes.length,
    lastModified,
  };
  const Metadata = metadataOf(version);
  const { ETag } = await conditions.write('put', path, options, (condition) =>
    api.put(path, { Metadata, ...condition }, payload, options),
  );
  return { path, ...version, revision: revisionOf(ETag) };
}
