import { type Download, type DownloadOptions, SyncError } from '@cloud-sync/core';
import { hasCode, remoteChanged } from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { notS3 } from './errors.js';
import { infoOf } from './metadata.js';
import { isAbsent } from './stat.js';
import type { ObjectBody } from './transport/transport.js';

export async function download(
  api: Api,
  path: string,
  options: DownloadOptions,
): Promise<Download> {
  const { offset = 0, expected } = options;
  const object = await api.get(path, offset, options).catch(async (error: unknown) => {
    if (hasCode(error, 'PERMISSION_DENIED') && (await isAbsent(api, path, options, error))) {
      throw new SyncError('NOT_FOUND', `"${path}" is not in the bucket. Sync again.`, { path });
    }
    throw error;
  });
  // The stream can fail before anyone reads it. Its reader is still told.
  object.Body.on('error', () => {});

  const [, first = '0', total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(object.ContentRange ?? '') ?? [];
  const info = infoOf(path, object);
  if (total !== undefined) info.sizeBytes = Number(total);
  if (Number(first) > offset || (object.ContentRange && total === undefined)) {
    object.Body.destroy();
    throw api.errorOf(notS3('bytes from the offset asked for'), 'download', path, options);
  }
  // The rest of one version must never be joined to the start of another.
  if (offset > 0 && expected?.revision && expected.revision !== info.revision) {
    object.Body.destroy();
    throw remoteChanged(path);
  }
  return { info, body: chunksOf(api, path, object, offset - Number(first), options) };
}

/** `unwanted` is above 0 if the server ignored the range and sent the file from its start. */
async function* chunksOf(
  api: Api,
  path: string,
  { Body, ContentLength }: ObjectBody,
  unwanted: number,
  options: DownloadOptions,
): AsyncIterable<Uint8Array> {
  let received = 0;
  try {
    for await (const chunk of Body as AsyncIterable<Uint8Array>) {
      const skip = unwanted - received;
      received += chunk.length;
      options.onActivity?.();
      if (skip < chunk.length) yield skip > 0 ? chunk.subarray(skip) : chunk;
    }
    // Aborting can end a body quietly.
    if (received < (ContentLength ?? 0)) {
      throw new SyncError('NETWORK', `The download of "${path}" was cut short. Sync again.`, {
        path,
      });
    }
  } catch (error) {
    throw api.errorOf(error, 'download', path, options);
  }
}
