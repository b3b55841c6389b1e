import type { CallOptions } from '@cloud-sync/core';
import type { Api } from './api.js';

/** One entry of a file's history. */
export interface Revision {
  id: string;
  md5?: string;
}

/** One page is enough: Drive keeps 100 revisions of a file, and 200 pinned ones. */
export function listRevisions(api: Api, fileId: string, options: CallOptions): Promise<Revision[]> {
  const params = { fileId, pageSize: 1000, fields: 'revisions(id,md5Checksum)' };
  return api.call(
    { doing: "read a file's history", send: (sdk) => api.sdk.revisions.list(params, sdk) },
    options,
    ({ data }) =>
      (data.revisions ?? []).map(({ id, md5Checksum }) => ({
        id: id ?? '',
        md5: md5Checksum?.toLowerCase(),
      })),
  );
}

/** Keeps a revision past its 30 days, and gives whether Drive agreed. */
export function pinRevision(
  api: Api,
  fileId: string,
  revisionId: string,
  options: CallOptions,
): Promise<boolean> {
  const params = { fileId, revisionId, fields: 'keepForever', requestBody: { keepForever: true } };
  return api.call(
    { doing: 'keep a revision', send: (sdk) => api.sdk.revisions.update(params, sdk) },
    options,
    ({ data }) => data.keepForever === true,
  );
}
