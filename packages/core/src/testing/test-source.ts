import type { CallOptions, UploadPart, UploadSource } from '../adapter/contract.js';
import { sha256Of, slicesOf } from '../util/bytes.js';

const CHUNK_BYTES = 256 * 1024;

/** An `UploadSource` over bytes in memory that takes every liberty which the engine's does. */
export class TestSource implements UploadSource {
  readonly sizeBytes: number;
  readonly sha256: string;
  /** The parts that `send` has finished with. */
  partsSent = 0;
  /** The bytes that were read through `stream()`. */
  bytesStreamed = 0;

  readonly #content: Uint8Array;
  readonly #beforeLastPart: (() => void) | undefined;

  /** What `beforeLastPart` throws fails the source, as a file that changed would. */
  constructor(content: Uint8Array, beforeLastPart?: () => void) {
    this.sizeBytes = content.length;
    this.sha256 = sha256Of(content);
    this.#content = content;
    this.#beforeLastPart = beforeLastPart;
  }

  async forEachPart(
    { partBytes }: { partBytes: number },
    send: (part: UploadPart, options: CallOptions) => Promise<void>,
  ): Promise<void> {
    if (!Number.isInteger(partBytes) || partBytes < 1) {
      throw new Error(`forEachPart was asked for parts of ${partBytes} bytes`);
    }
    for (let index = 0, offset = 0; offset < this.sizeBytes; index++, offset += partBytes) {
      if (offset + partBytes >= this.sizeBytes) this.#beforeLastPart?.();
      const bytes = new Uint8Array(this.#content.subarray(offset, offset + partBytes));
      await send({ index, offset, bytes, stream: () => this.#stream(bytes) }, {});
      // The engine reuses this memory, so an adapter that kept hold of it must fail here too.
      bytes.fill(0);
      this.partsSent++;
    }
  }

  async *#stream(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    for (const chunk of slicesOf(bytes, CHUNK_BYTES)) {
      this.bytesStreamed += chunk.length;
      yield chunk;
    }
  }
}
