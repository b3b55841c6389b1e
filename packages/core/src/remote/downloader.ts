import { createHash } from 'node:crypto';
import type { CallOptions } from '../adapter/contract.js';
import { bootedAtMs } from '../disk/process-identity.js';
import { callsForNewPlan } from '../errors/reactions.js';
import { hasCode } from '../errors/sync-error.js';
import { toSyncError } from '../errors/translate.js';
import { MiB, SMALL_FILE_BYTES } from '../limits.js';
import { type Staged, Staging } from '../local/staging.js';
import { discardFile } from '../local/store-files.js';
import type { LocalFile, RemoteFile } from '../plan/model.js';
import type { Attempt } from './attempt.js';
import type { OnBytes, TransferContext } from './context.js';
import { type HashedFile, Mismatch, type Pouring, pour, type Sink } from './download-attempt.js';
import { partialPathOf } from './partial-downloads.js';
import { assertFitsInMemory } from './size-limits.js';

interface StagedVersion {
  file: HashedFile;
  staged: Staged;
}

type Try<T> = (call: [CallOptions, Attempt], pouring: Pouring) => Promise<T>;

/** Brings remote content down, verified. Each method gives the version that came, with the hash of its bytes. */
export class Downloader {
  readonly #context: TransferContext;
  /** What came down to be hashed, by path, so that a conflict's version need not come down twice. */
  readonly #early = new Map<string, StagedVersion>();

  constructor(context: TransferContext) {
    this.#context = context;
  }

  /** Stages a version. The caller moves or discards the staged file. */
  async stage(file: RemoteFile, onBytes?: OnBytes): Promise<StagedVersion> {
    const early = this.#takeEarly(file);
    if (early) return early;
    return this.#stage(file, { onBytes }, async (staging, came) => ({
      file: came,
      staged: await staging.finish(came.modifiedMs),
    }));
  }

  /** Like `stage`, for a version that replaces `local`. It stages nothing if the two turn out equal. */
  async stageOver(
    file: RemoteFile,
    local: LocalFile,
    onBytes?: OnBytes,
  ): Promise<{ file: HashedFile; staged?: Staged }> {
    const early = this.#takeEarly(file);
    if (early) return early;
    const isLarge = Math.min(local.sizeBytes, file.sizeBytes ?? 0) > SMALL_FILE_BYTES;
    return this.#stage(
      file,
      { onBytes, previous: isLarge ? local : undefined },
      async (staging, came) => {
        if (came.sha256 !== local.sha256)
          return { file: came, staged: await staging.finish(came.modifiedMs) };
        await staging.discard();
        return { file: came };
      },
    );
  }

  /** Learns the hash of a version that is likely to be wanted if it differs from `local`. */
  async stageEarly(file: RemoteFile, local: LocalFile): Promise<HashedFile> {
    const { file: came, staged } = await this.stageOver(file, local);
    if (staged) this.#early.set(file.path, { file: came, staged });
    return came;
  }

  dropUnused(): void {
    for (const { staged } of this.#early.values()) discardFile(this.#context.store, staged.path);
    this.#early.clear();
  }

  /** Learns a version's hash, and writes nothing. */
  hash(file: RemoteFile): Promise<HashedFile> {
    return this.#download(file, {}, (call, pouring) =>
      pour(this.#context, file, hashingSink(), call, pouring),
    );
  }

  /** Reads a version into memory, and writes nothing. */
  read(file: RemoteFile): Promise<{ file: HashedFile; content: Buffer }> {
    assertFitsInMemory(file.path, file.sizeBytes);
    return this.#download(file, {}, async (call, pouring) => {
      const chunks: Uint8Array[] = [];
      const came = await pour(this.#context, file, hashingSink(chunks), call, pouring);
      return { file: came, content: Buffer.concat(chunks) };
    });
  }

  #takeEarly({ path, sha256, revision }: RemoteFile): StagedVersion | undefined {
    const early = this.#early.get(path);
    this.#early.delete(path);
    if (early && early.file.sha256 === sha256)
      return { ...early, file: { ...early.file, revision } };
    if (early) discardFile(this.#context.store, early.staged.path);
    return undefined;
  }

  #stage<T>(
    file: RemoteFile,
    wishes: Pouring,
    end: (staging: Staging, came: HashedFile) => Promise<T>,
  ): Promise<T> {
    const { store } = this.#context;
    const partial = partialPathOf(this.#context, file);
    return this.#download(file, wishes, async (call, pouring) => {
      const [, attempt] = call;
      const left = partial === undefined ? null : store.stat(partial);
      // With no byte left to ask for, nothing would show that the version is still current.
      if (partial && left && left.size >= (file.sizeBytes ?? 0)) store.removeFile(partial);
      const staging = await attempt.hold(
        partial ? Staging.resume(this.#context, partial) : Staging.start(store),
      );
      // A power cut can leave garbage in a file that was not flushed.
      const needsHash = staging.sizeBytes > 0 && (left?.mtimeMs ?? 0) < bootedAtMs();
      try {
        const came = await pour(this.#context, file, staging, call, { ...pouring, needsHash });
        return await attempt.hold(end(staging, came));
      } catch (error) {
        const fault = toSyncError(error, 'download');
        // On a full disk the room is needed more, not least for the manifest.
        const isSpoiled = callsForNewPlan(fault) || fault.code === 'DISK_FULL';
        await (partial && !isSpoiled ? staging.suspend() : staging.discard());
        throw error;
      }
    });
  }

  /** A mismatch may be the fault of a reused part or of a stale claim, so each gets a read without it. */
  async #download<T>(file: RemoteFile, pouring: Pouring, work: Try<T>): Promise<T> {
    const { adapter, requests, traffic } = this.#context;
    const { path, sizeBytes } = file;
    if (!adapter.downloadStream) assertFitsInMemory(path, sizeBytes);
    const wholeBytes = sizeBytes ?? SMALL_FILE_BYTES;
    const heldBytes = adapter.downloadStream ? Math.min(wholeBytes, 3 * MiB) : wholeBytes;
    const silentBytes = adapter.downloadStream ? 0 : sizeBytes;
    const request = { doing: `download "${path}"`, path, takesSlot: true, silentBytes };
    try {
      return await traffic
        .memoryFor(wholeBytes)
        .run(heldBytes, () => requests.run(request, (...call) => work(call, pouring)));
    } catch (error) {
      // The adapter may have found the mismatch itself.
      if (pouring.previous && hasCode(error, 'CHECKSUM_MISMATCH')) {
        return this.#download(file, { ...pouring, previous: undefined }, work);
      }
      if (!(error instanceof Mismatch)) throw error;
      if (!adapter.hashesAreClaims || !error.found || pouring.readBefore) throw error;
      return this.#download(file, { ...pouring, readBefore: error.found }, work);
    }
  }
}

function hashingSink(chunks?: Uint8Array[]): Sink {
  const hash = createHash('sha256');
  const sink = {
    sizeBytes: 0,
    get sha256(): string {
      return hash.copy().digest('hex');
    },
    add: async (chunk: Uint8Array): Promise<void> => {
      hash.update(chunk);
      chunks?.push(chunk);
      sink.sizeBytes += chunk.length;
    },
  };
  return sink;
}
