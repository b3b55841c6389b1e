import { getFips } from 'node:crypto';
import type { CallOptions, UploadPart } from '@cloud-sync/core';
import { debug, hasCode, SUM_BLOCK_BYTES } from '@cloud-sync/core/kit';
import { Refusal } from '../service/errors.js';
import type { ObjectHead } from '../service/transport.js';
import { digestOf } from '../service/turns.js';
import { BLOCK_SUMS, hasOpaqueEtag } from '../tree/metadata.js';
import { parseStretches, type Stretches, sumOf } from '../tree/parts.js';
import type { Multipart } from './multipart.js';

/** How many copies may turn out wrong before the rest is simply sent. Each hit earns a little more. */
const FIRST_TRIES = 4;
const EARNED_BY_HIT = 0.25;

/** Has the server copy the unchanged parts of a file from the version that is being replaced. */
export class PartCopier {
  readonly #path: string;
  readonly #replaced: ObjectHead;
  readonly #before: Stretches | undefined;
  readonly #blockSums: readonly number[] | undefined;
  #tries = FIRST_TRIES;

  constructor(path: string, replaced: ObjectHead, blockSums: readonly number[] | undefined) {
    this.#path = path;
    this.#replaced = replaced;
    this.#before = parseStretches(replaced.Metadata?.[BLOCK_SUMS], replaced.ContentLength ?? 0);
    this.#blockSums = blockSums;
    if (hasOpaqueEtag(replaced) || getFips()) this.#tries = 0;
  }

  /**
   * Gives the part's revision if the server now holds these very bytes. The proof is its ETag, the
   * MD5 of what was copied: Ceph copies from whatever version is there, whatever the condition.
   */
  async tryCopy(
    upload: Multipart,
    part: UploadPart,
    options: CallOptions,
  ): Promise<string | undefined> {
    const range = { start: part.offset, end: part.offset + part.bytes.length };
    const { ETag, ContentLength = 0 } = this.#replaced;
    if (this.#tries <= 0 || range.end > ContentLength || this.#hasChanged(part)) return undefined;
    let isHit = false;
    try {
      const [copied, md5] = await Promise.all([
        upload.copyPart(part.index, { path: this.#path, ETag }, range, options),
        digestOf('md5', part.bytes),
      ]);
      isHit = copied.toLowerCase() === md5;
      return isHit ? copied : undefined;
    } catch (error) {
      if (!(error instanceof Refusal) || hasCode(error, 'RATE_LIMITED')) throw error;
      debug(`s3: a part is sent instead of copied: ${error.message}`);
      return undefined;
    } finally {
      this.#tries += isHit ? EARNED_BY_HIT : -1;
    }
  }

  /** Whether a stretch that lies within the part differs. Other tools' objects have no sums. */
  #hasChanged({ offset, bytes }: UploadPart): boolean {
    if (!this.#before || !this.#blockSums) return false;
    const { stretchBytes, sums } = this.#before;
    if (stretchBytes > Math.max(bytes.length, 8 * SUM_BLOCK_BYTES)) return false;
    const blocks = stretchBytes / SUM_BLOCK_BYTES;
    for (
      let at = Math.floor(offset / stretchBytes);
      at * stretchBytes < offset + bytes.length;
      at++
    ) {
      if (sums[at] !== sumOf(this.#blockSums.slice(at * blocks, (at + 1) * blocks))) return true;
    }
    return false;
  }
}
