import { createHash } from 'node:crypto';
import type { CallOptions, UploadPart, UploadSource } from '../adapter/contract.js';
import { SyncError } from '../errors/sync-error.js';
import { MiB } from '../limits.js';
import { assertUnchanged, localChanged, withReader } from '../local/reading.js';
import type { LocalFile } from '../plan/model.js';
import { AbortScope } from '../util/abort.js';
import { Semaphore } from '../util/semaphore.js';
import type { Attempt } from './attempt.js';
import type { OnBytes, TransferContext } from './context.js';

type Send = Parameters<UploadSource['forEachPart']>[1];

/** A local file as an adapter's `uploadStream` reads it, for one attempt. */
export class FileSource implements UploadSource {
  readonly sizeBytes: number;
  readonly sha256: string;
  readonly #context: TransferContext;
  readonly #file: LocalFile;
  readonly #attempt: Attempt;
  readonly #onBytes: OnBytes;
  readonly #lookAtRemote: () => Promise<void>;
  #reading: Promise<unknown> = Promise.resolve();

  constructor(
    context: TransferContext,
    file: LocalFile,
    attempt: Attempt,
    onBytes: OnBytes,
    lookAtRemote: () => Promise<void>,
  ) {
    this.sizeBytes = file.sizeBytes;
    this.sha256 = file.sha256;
    this.#context = context;
    this.#file = file;
    this.#attempt = attempt;
    this.#onBytes = onBytes;
    this.#lookAtRemote = lookAtRemote;
  }

  forEachPart(
    { partBytes, parallel = 1 }: { partBytes: number; parallel?: number },
    send: Send,
  ): Promise<void> {
    if (!Number.isSafeInteger(partBytes) || partBytes < 1) {
      return Promise.reject(
        new SyncError(
          'ADAPTER_ERROR',
          `The adapter asked for parts of ${partBytes} bytes. Fix its partBytes.`,
        ),
      );
    }
    const reading = this.#attempt.hold(
      this.#sendAll(Math.min(partBytes, this.sizeBytes), parallel, send),
    );
    this.#reading = reading.catch(() => {});
    return reading;
  }

  /** Resolves once the file is closed and its memory is back, even if the adapter stopped waiting. */
  async settled(): Promise<void> {
    await this.#reading;
  }

  async #sendAll(partBytes: number, parallel: number, send: Send): Promise<void> {
    const { store, traffic } = this.#context;
    const scope = new AbortScope(this.#attempt.signal);
    const lanes = new Semaphore(parallel);
    const sending: Promise<void>[] = [];
    const hash = createHash('sha256');
    let sentBytes = 0;
    const advance = (bytes: number): void => {
      sentBytes += bytes;
      this.#onBytes(sentBytes);
    };

    await withReader(store, this.#file.path, async (fill) => {
      for (let offset = 0; offset < this.sizeBytes && !scope.signal.aborted; offset += partBytes) {
        await lanes.acquire();
        await traffic.memory.acquire(partBytes);
        const buffer = traffic.takeBuffer(partBytes);
        const bytes = buffer.subarray(0, Math.min(partBytes, this.sizeBytes - offset));
        const read = async (): Promise<void> => {
          // In pieces, so that hashing never holds the event loop for long.
          for (let start = 0; start < bytes.length; start += MiB) {
            scope.signal.throwIfAborted();
            await fill(bytes.subarray(start, start + MiB), offset + start);
            hash.update(bytes.subarray(start, start + MiB));
          }
          assertUnchanged(store, this.#file);
          if (offset + bytes.length < this.sizeBytes) return;
          if (hash.digest('hex') !== this.sha256) throw localChanged(this.#file.path);
          // The last part may commit the upload, long after the look that began it.
          await this.#lookAtRemote();
        };
        const reading = read();
        const part = { index: offset / partBytes, offset, bytes };
        sending.push(
          reading
            .then(() => this.#sendPart(part, send, scope.signal, advance))
            .then(
              () => traffic.recycle(buffer),
              (error: unknown) => scope.abort(error),
            )
            .finally(() => {
              traffic.memory.release(partBytes);
              lanes.release();
            }),
        );
        await reading;
      }
    }).catch((error: unknown) => scope.abort(error));
    await Promise.all(sending);
    scope.close();
    scope.signal.throwIfAborted();
    // The adapter commits next, and a file that was cut or removed meanwhile should not be. One
    // that committed with its last part did store a whole version, which the next pass finds.
    assertUnchanged(store, this.#file);
  }

  async #sendPart(
    part: Omit<UploadPart, 'stream'>,
    send: Send,
    within: AbortSignal,
    advance: OnBytes,
  ): Promise<void> {
    const { requests, traffic } = this.#context;
    const { path } = this.#file;
    const { bytes } = part;
    let counted = 0;
    const countTo = (end: number): void => {
      if (end > counted) advance(end - counted);
      counted = Math.max(counted, end);
    };
    // Socket buffers take a few MiB at once and then drain in silence.
    const request = {
      doing: `upload "${path}"`,
      path,
      within,
      takesSlot: true,
      silentBytes: Math.min(bytes.length, 2 * MiB),
    };
    await requests.run(request, (options: CallOptions, attempt) => {
      async function* stream(): AsyncGenerator<Uint8Array> {
        for (let start = 0; start < bytes.length; start += traffic.sliceBytes) {
          const slice = bytes.subarray(start, start + traffic.sliceBytes);
          await attempt.hold(traffic.pace(slice.length, attempt.signal));
          yield slice;
          countTo(start + slice.length);
        }
      }
      return attempt.wait(send({ ...part, stream }, options));
    });
    countTo(bytes.length);
  }
}
