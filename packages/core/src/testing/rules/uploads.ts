import type { RemoteFileInfo, StreamUploadOptions } from '../../adapter/contract.js';
import { SyncError } from '../../errors/sync-error.js';
import { SMALL_FILE_BYTES } from '../../limits.js';
import type { Remote } from '../remote.js';
import {
  demand,
  demandRejection,
  demandSameRevision,
  demandTruth,
  EDIT_TIME,
  noise,
} from '../demands.js';
import type { Rule, Setup } from '../rule.js';
import { TestSource } from '../test-source.js';

const PATH = 'large/file.bin';

/** What `uploadStream` and `abortUpload` promise. */
export const UPLOAD_RULES: readonly Rule[] = [
  {
    name: 'uploadStream stores the content and returns its version',
    needs: ['uploadStream'],
    async check(remote, setup) {
      const large = largeFile(remote, setup);
      // Services have a smallest size for parts, which the engine's smallest stream may be under.
      for (const content of [large.subarray(1, SMALL_FILE_BYTES + 2), large]) {
        const info = await upload(remote, new TestSource(content), { lastModified: EDIT_TIME });
        await remote.demandFiles([[PATH, content]]);
        demandTruth('its result', info, content);
        demandSameRevision('its result', info, await remote.listed(PATH));
      }
    },
  },
  {
    name: 'uploadStream commits nothing when its source fails',
    needs: ['uploadStream'],
    async check(remote, setup) {
      const content = largeFile(remote, setup);
      const fail = (): Promise<unknown> =>
        upload(
          remote,
          new TestSource(content, () => {
            throw new SyncError('LOCAL_CHANGED', 'The source changed while it was read.');
          }),
        );
      await demandRejection('creating a file', fail, 'LOCAL_CHANGED');
      await remote.demandPaths([]);
      await remote.put(PATH, 'before');
      await demandRejection('replacing a file', fail, 'LOCAL_CHANGED');
      await remote.demandFiles([[PATH, 'before']]);
    },
  },
  {
    name: 'uploadStream honours expected',
    needs: ['uploadStream', 'conditionalWrites'],
    async check(remote, setup) {
      const content = largeFile(remote, setup);
      const { stale, current } = await remote.twoVersions(PATH);
      for (const expected of [null, stale]) {
        await demandRejection(
          `an upload that expects ${expected ? 'an earlier version' : 'no file'}`,
          () => upload(remote, new TestSource(content), { expected }),
          'REMOTE_CHANGED',
        );
      }
      await remote.demandFiles([[PATH, 'new']]);
      await upload(remote, new TestSource(content), { expected: current });
      await remote.demandFiles([[PATH, content]]);
    },
  },
  {
    name: 'uploadStream resumes from its session',
    needs: ['uploadStream'],
    async check(remote, setup) {
      const content = largeFile(remote, setup);
      const { session, partsSent } = await interrupt(remote, content);
      await remote.demandPaths([]);
      const source = new TestSource(content);
      await upload(remote, source, { session, saveSession: async () => {} });
      await remote.demandFiles([[PATH, content]]);
      demand(
        session === undefined || partsSent < 2 || source.bytesStreamed < content.length,
        `it sent everything again, though ${partsSent} parts had arrived`,
      );
    },
  },
  {
    name: 'uploadStream starts afresh when its session is no use',
    needs: ['uploadStream'],
    async check(remote, setup) {
      const content = largeFile(remote, setup);
      await upload(remote, new TestSource(content), { session: 'text from another release' });
      await remote.demandFiles([[PATH, content]]);
    },
  },
  {
    name: 'abortUpload spares the stored file, and can be repeated',
    needs: ['uploadStream', 'abortUpload'],
    async check(remote, setup) {
      const content = largeFile(remote, setup);
      await remote.put(PATH, 'before');
      const { session } = await interrupt(remote, content);
      if (session === undefined) return;
      await remote.adapter.abortUpload?.(PATH, session);
      await remote.adapter.abortUpload?.(PATH, session);
      await remote.demandFiles([[PATH, 'before']]);
      await upload(remote, new TestSource(content), { session });
      await remote.demandFiles([[PATH, content]]);
    },
  },
];

/** The content for a rule that needs several parts. */
export function largeFile(remote: Remote, { largeFileBytes }: Setup): Uint8Array {
  return noise(Math.min(largeFileBytes, remote.adapter.maxFileBytes ?? Infinity), 'large');
}

async function upload(
  remote: Remote,
  source: TestSource,
  options?: StreamUploadOptions,
): Promise<RemoteFileInfo> {
  const info = await remote.adapter.uploadStream?.(PATH, source, options);
  demand(info, 'uploadStream returned no version');
  return info;
}

/** Cancels an upload before its last part. An adapter that can't resume saves no session. */
async function interrupt(
  remote: Remote,
  content: Uint8Array,
): Promise<{ session: string | undefined; partsSent: number }> {
  const run = new AbortController();
  const source = new TestSource(content, () => {
    run.abort();
    throw run.signal.reason;
  });
  let session: string | undefined;
  const saveSession = async (text: string): Promise<void> => {
    session = text;
  };
  await demandRejection('a cancelled upload', () =>
    upload(remote, source, { signal: run.signal, saveSession }),
  );
  return { session, partsSent: source.partsSent };
}
