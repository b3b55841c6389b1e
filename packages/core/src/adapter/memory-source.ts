import { slicesOf } from '../util/bytes.js';
import type { CallOptions, UploadSource } from './contract.js';
import { withRetry } from './requests.js';

const SLICE_BYTES = 64 * 1024;

/** Presents content in memory as parts, for an `uploadFile` that is too large for one request. */
export function sourceOf(content: Uint8Array, sha256: string, options: CallOptions): UploadSource {
  return {
    sizeBytes: content.length,
    sha256,
    async forEachPart({ partBytes }, send): Promise<void> {
      for (let offset = 0; offset < content.length; offset += partBytes) {
        const bytes = content.subarray(offset, offset + partBytes);
        await withRetry(options, (attempt) => {
          async function* stream(): AsyncGenerator<Uint8Array> {
            yield* slicesOf(bytes, SLICE_BYTES, attempt.onActivity);
          }
          return send({ index: offset / partBytes, offset, bytes, stream }, attempt);
        });
      }
    },
  };
}
