import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { UploadSource } from '@cloud-sync/core';
import { sha256Of } from '@cloud-sync/core/kit';
import { tempFolder } from '@cloud-sync/scenarios';
import { FolderAdapter } from '../src/index.js';

export const MiB = 1024 * 1024;

/** An adapter over a new directory that holds these files. */
export async function openRemote(files: Record<string, string | Uint8Array> = {}) {
  const root = join(await tempFolder(), 'remote');
  const adapter = new FolderAdapter({ path: root });
  await adapter.ensureFolder();
  await plant(root, files);
  const scratch = join(root, '.cloud-sync/remote/incoming');
  return { root, adapter, scratch, litter: () => readdir(scratch) };
}

/** Writes files as another program would. */
export async function plant(root: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
}

/** A source that notes which parts were read, and awaits `beforePart` ahead of each. */
export function sourceOf(content: Uint8Array, beforePart?: (index: number) => unknown) {
  const streamed: number[] = [];
  const source: UploadSource = {
    sizeBytes: content.length,
    sha256: sha256Of(content),
    async forEachPart({ partBytes }, send) {
      for (let index = 0; index * partBytes < content.length; index++) {
        await beforePart?.(index);
        const offset = index * partBytes;
        const bytes = content.subarray(offset, offset + partBytes);
        async function* stream() {
          streamed.push(index);
          yield bytes;
        }
        await send({ index, offset, bytes, stream }, {});
      }
    },
  };
  return { source, streamed };
}
