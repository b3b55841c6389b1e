import type { DownloadOptions, RemoteFileInfo } from '../../adapter/contract.js';
import { hasCode } from '../../errors/sync-error.js';
import { collectBytes } from '../../util/bytes.js';
import type { Remote } from '../remote.js';
import {
  demand,
  demandBytes,
  demandRejection,
  demandSameRevision,
  demandTruth,
  noise,
  type Rule,
  utf8,
} from '../rule.js';

/** What `downloadStream` promises. */
export const DOWNLOAD_RULES: readonly Rule[] = [
  {
    name: 'downloadStream gives the content and its version',
    needs: ['downloadStream'],
    async check(remote) {
      for (const content of [sampleFor(remote), utf8(''), utf8('{ "a":1.0 }')]) {
        await remote.put('a.json', content);
        const expected = await remote.listed('a.json');
        const { info, bytes } = await download(remote, 'a.json', { offset: 0, expected });
        demandBytes('the body', bytes, content);
        demandTruth('its info', info, content);
        demandSameRevision('its info', info, expected);
      }
    },
  },
  {
    name: 'downloadStream starts at offset, and describes the whole file',
    needs: ['downloadStream'],
    async check(remote) {
      const content = sampleFor(remote);
      await remote.put('a.bin', content);
      for (const offset of [1, content.length >> 1, content.length - 1]) {
        const { info, bytes } = await download(remote, 'a.bin', { offset });
        demandBytes(`the body from ${offset}`, bytes, content.subarray(offset));
        demandTruth(`the info from ${offset}`, info, content);
      }
    },
  },
  {
    name: 'downloadStream rejects a missing file with NOT_FOUND',
    needs: ['downloadStream'],
    async check(remote) {
      for (const path of ['missing.txt', 'missing/a.txt']) {
        await demandRejection(`"${path}"`, () => download(remote, path), 'NOT_FOUND');
      }
    },
  },
  {
    name: 'downloadStream never passes one version off as another',
    needs: ['downloadStream'],
    async check(remote) {
      const { stale, current } = await remote.twoVersions('a.txt');
      try {
        const { info, bytes } = await download(remote, 'a.txt', { expected: stale });
        const isPinned = Buffer.compare(bytes, utf8('old')) === 0;
        if (!isPinned) demandBytes('the body', bytes, utf8('new'));
        demandTruth('its info', info, bytes);
        demandSameRevision('its info', info, isPinned ? stale : current);
      } catch (error) {
        if (!hasCode(error, 'REMOTE_CHANGED')) throw error;
      }
    },
  },
];

function sampleFor(remote: Remote): Uint8Array {
  return noise(Math.min(1_300_000, remote.adapter.maxFileBytes ?? Infinity), 'download');
}

async function download(
  remote: Remote,
  path: string,
  options?: DownloadOptions,
): Promise<{ info: RemoteFileInfo; bytes: Uint8Array }> {
  const started = await remote.adapter.downloadStream?.(path, options);
  demand(started?.info && started.body, 'downloadStream gave no info or no body');
  // The chunks are joined only at the end, which exposes an adapter that reuses their memory.
  return { info: started.info, bytes: await collectBytes(started.body) };
}
