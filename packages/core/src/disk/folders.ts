import { lstat, open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCodeOf } from '../errors/translate.js';
import { STATE_FOLDER } from '../names/paths.js';

/** Makes the names in a folder survive a power cut, where the system offers that. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  try {
    const handle = await open(folder, 'r');
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    // It is gone, or its file system (some network ones) can't flush a folder.
    if (!/^(ENOENT|ENOTDIR|EINVAL|ENOTSUP|ENOSYS|EBADF)$/.test(systemCodeOf(error) ?? ''))
      throw error;
  }
}

/** Finds out, without writing, whether a synced folder's disk takes `A` and `a` for one name. */
export async function foldsCase(folder: string): Promise<boolean> {
  const exists = (name: string): Promise<boolean> =>
    lstat(join(folder, name)).then(
      () => true,
      () => false,
    );
  if (await exists(STATE_FOLDER)) return exists(STATE_FOLDER.toUpperCase());
  const names = await readdir(folder).catch((): string[] => []);
  const sample = names.find((name) => /^[ -~]*[a-z][ -~]*$/.test(name));
  if (sample) return !names.includes(sample.toUpperCase()) && exists(sample.toUpperCase());
  return process.platform === 'win32' || process.platform === 'darwin';
}
