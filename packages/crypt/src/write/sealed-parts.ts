import { type CallOptions, SyncError, type UploadPart, type UploadSource } from '@cloud-sync/core';
import { forEachConcurrently, Semaphore, untilAborted } from '@cloud-sync/core/kit';
import { SEGMENT_BYTES, type Sealer } from '../format/sealer.js';
import {
  BLOCK_BYTES,
  HEADER_BYTES,
  STORED_BLOCK_BYTES,
  sealedSizeOf,
  storedSizeOf,
} from '../format/sizes.js';
import { passedOn } from '../service/notes.js';

type Layout = Parameters<UploadSource['forEachPart']>[0];
type Send = Parameters<UploadSource['forEachPart']>[1];

/** The stored parts that one part of the content completes, and that are still to be sent. */
interface Batch {
  unsent: Set<Omit<UploadPart, 'stream'>>;
  buffer: Buffer | undefined;
}

const SEALED_SEGMENT_BYTES = sealedSizeOf(SEGMENT_BYTES);
const UNPACED_SLICE_BYTES = 256 * 1024;

/** Recycled, since dead buffers pile up faster than they are collected. Weakly, so that they do go. */
const spareBuffers: Array<WeakRef<Buffer>> = [];

/**
 * One pass over a source, which hands out its stored bytes in parts of the size that was asked for.
 *
 * Each part of the content is chosen just large enough to complete a stored part, which is sent in
 * its turn. So the engine's retries, memory budget and rate limit hold for the stored parts, and the
 * last of them waits for the check of the whole file.
 */
export class SealedParts {
  readonly #source: UploadSource;
  readonly #sealer: Sealer;
  readonly #layout: Layout;
  readonly #partBytes: number;
  readonly #batches = new Map<number, Promise<Batch>>();
  /** By index: what lets a part be sealed, once the one before it has been. */
  readonly #turns = new Map<number, () => void>();
  #sealedParts = 0;
  #cutParts = 0;
  /** Holds the stored bytes that begin the next part. */
  #carry: Buffer | undefined;
  #carried = 0;

  constructor(source: UploadSource, sealer: Sealer, layout: Layout) {
    if (!Number.isSafeInteger(layout.partBytes) || layout.partBytes < 1) {
      const message = `The adapter asked for parts of ${layout.partBytes} bytes. Fix its partBytes.`;
      throw new SyncError('ADAPTER_ERROR', message);
    }
    this.#source = source;
    this.#sealer = sealer;
    this.#layout = layout;
    this.#partBytes = Math.min(layout.partBytes, storedSizeOf(source.sizeBytes) || 1);
  }

  forEach(send: Send): Promise<void> {
    // Where one batch holds many parts, the next would overtake them.
    const parallel = this.#partBytes < SEALED_SEGMENT_BYTES ? 1 : (this.#layout.parallel ?? 1);
    const lanes = new Semaphore(parallel);
    const partBytes = Math.ceil(this.#partBytes / SEALED_SEGMENT_BYTES) * SEGMENT_BYTES;
    return this.#source.forEachPart(
      { ...this.#layout, partBytes, parallel },
      async (clear, options) => {
        // A part that is retried finds its batch.
        const sealing = this.#batches.get(clear.index) ?? this.#seal(clear, partBytes);
        this.#batches.set(clear.index, sealing);
        const batch = await untilAborted(sealing, options.signal);
        const pace = paceOf(clear, options);
        await forEachConcurrently([...batch.unsent], parallel, async (part) => {
          await lanes.run(1, () =>
            untilAborted(
              send({ ...part, stream: () => pace(part.bytes) }, passedOn(options)),
              options.signal,
            ),
          );
          batch.unsent.delete(part);
        });
        if (batch.buffer) spareBuffers.push(new WeakRef(batch.buffer));
        batch.buffer = undefined;
      },
    );
  }

  async #seal({ index, offset, bytes }: UploadPart, clearPartBytes: number): Promise<Batch> {
    if (index > this.#sealedParts) await new Promise<void>((turn) => this.#turns.set(index, turn));
    const partBytes = this.#partBytes;
    const buffer = takeBuffer(HEADER_BYTES + partBytes + sealedSizeOf(clearPartBytes));
    this.#carry?.copy(buffer, 0, 0, this.#carried);
    const end = await this.#sealer.seal(bytes, offset, buffer, this.#carried);

    const isLast = offset + bytes.length === this.#source.sizeBytes;
    this.#carried = isLast ? 0 : end % partBytes;
    const ready = buffer.subarray(0, end - this.#carried);
    if (this.#carried > 0) {
      buffer.copy((this.#carry ??= Buffer.allocUnsafeSlow(partBytes)), 0, ready.length, end);
    }
    const unsent: Batch['unsent'] = new Set();
    for (let at = 0; at < ready.length; at += partBytes, this.#cutParts++) {
      const bytes = ready.subarray(at, at + partBytes);
      unsent.add({ index: this.#cutParts, offset: this.#cutParts * partBytes, bytes });
    }
    this.#turns.get(++this.#sealedParts)?.();
    return { unsent, buffer };
  }
}

/** Gives out stored bytes in step with the content's stream, which keeps the rate and shows progress. */
function paceOf(
  clear: UploadPart,
  { onActivity }: CallOptions,
): (bytes: Uint8Array) => AsyncIterable<Uint8Array> {
  let beats: AsyncIterator<Uint8Array> | undefined;
  return async function* (bytes) {
    beats ??= clear.stream()[Symbol.asyncIterator]();
    for (let at = 0; at < bytes.length; ) {
      const beat = await beats.next();
      const clearBytes = beat.done ? UNPACED_SLICE_BYTES : beat.value.length;
      const slice = bytes.subarray(
        at,
        at + Math.ceil((clearBytes * STORED_BLOCK_BYTES) / BLOCK_BYTES),
      );
      at += slice.length;
      onActivity?.();
      yield slice;
    }
  };
}

/** The system commits only the pages that are written, so room to spare costs nothing. */
function takeBuffer(bytes: number): Buffer {
  while (spareBuffers.length > 0) {
    const spare = spareBuffers.pop()?.deref();
    if (spare && spare.length >= bytes) return spare;
  }
  return Buffer.allocUnsafeSlow(bytes);
}
