import type { WriteOptions } from '@cloud-sync/core';
import { hasCode, remoteChanged } from '@cloud-sync/core/kit';
import type { Remote } from './remote.js';
import { stat } from './stat.js';

export async function deleteFile(
  { api, conditions }: Remote,
  path: string,
  options: WriteOptions,
): Promise<void> {
  if (options.expected === null) {
    if (await stat(api, path, options)) throw remoteChanged(path);
    return;
  }
  try {
    await conditions.write('delete', path, options, ({ IfMatch }) =>
      api.delete(path, IfMatch, options),
    );
  } catch (error) {
    // A file that is already gone fails the condition too, and is no error.
    if (!hasCode(error, 'REMOTE_CHANGED', 'NOT_FOUND') || (await stat(api, path, options))) {
      throw error;
    }
  }
}
