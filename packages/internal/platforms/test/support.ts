import { join } from 'node:path';
import { FolderAdapter } from '@cloud-sync/folder';
import { Device, tempFolder } from '@cloud-sync/scenarios';

/** Two devices that share `files` through a folder remote. */
export async function twoDevices(files = {}) {
  const root = join(await tempFolder(), 'remote');
  const remote = { connect: () => new FolderAdapter({ path: root }) };
  const [a, b] = [await Device.create(remote), await Device.create(remote)];
  /** Writes files on `a`, and sends them to the remote. */
  const send = async (changed) => {
    await a.writeAll(changed);
    return a.syncCleanly();
  };
  await send(files);
  await b.syncCleanly();
  return { a, b, root, remote, send };
}

export const PATIENTLY = { timeout: 60_000 };
