import type { Download, DownloadOptions } from '@cloud-sync/core';
import { remoteChanged } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import { openRange } from './byte-range.js';
import { downloadChanges } from './changed-stretches.js';

export async function download(
  api: Api,
  path: string,
  options: DownloadOptions,
): Promise<Download> {
  const { offset = 0, expected, previous } = options;
  const patched = previous && offset === 0 && (await downloadChanges(api, path, previous, options));
  if (patched) return patched;
  const { info, body, close } = await openRange(
    api,
    path,
    { start: offset, end: Infinity },
    options,
  );
  // The rest of one version must never be joined to the start of another.
  if (offset > 0 && expected?.revision && expected.revision !== info.revision) {
    close();
    throw remoteChanged(path);
  }
  return { info, body };
}
