import { createHash } from 'node:crypto';
import type { CallOptions } from '../adapter/contract.js';
import { remoteChanged } from '../adapter/expected.js';
import { bootedAtMs } from '../disk/process-identity.js';
import { callsForNewPlan } from '../errors/reactions.js';
import { SyncError } from '../errors/sync-error.js';
import { toSyncError } from '../errors/translate.js';
import { MiB, SMALL_FILE_BYTES } from '../limits.js';
import { type Staged, Staging } from '../local/staging.js';
import { discardFile, listIfPresent } from '../local/store-files.js';
import type { RemoteFile } from '../plan/model.js';
import { remoteFolder } from '../names/layout.js';
import { sha256Of, slicesOf } from '../util/bytes.js';
import type { Attempt } from './attempt.js';
import type { OnBytes, TransferContext } from './context.js';
import { infoOf, remoteFileOf } from './listing.js';
import { assertFitsInMemory } from './size-limits.js';

export type HashedFile = RemoteFile & { sha256: string; sizeBytes: number };

export interface Fetched {
  /** The version that came, with the hash of its bytes. */
  file: HashedFile;
  staged: Staged;
}

interface Sink {
  readonly sizeBytes: number;
  readonly sha256: string;
  add(chunk: Uint8Array): Promise<void>;
}

/** Brings remote content down, verified. */
export class Downloader {
  readonly #context: TransferContext;
  readonly #partialFolder: string;
  /** Content that came down to be hashed, kept so that it need not come down again. */
  readonly #spare = new Map<string, Fetched>();

  constructor(context: TransferContext) {
    this.#context = context;
    this.#partialFolder = `${remoteFolder(context.remoteId)}/downloads`;
  }

  /** Stages a version. The caller moves or discards the staged file. */
  async fetch(file: RemoteFile, onBytes?: OnBytes): Promise<Fetched> {
    const spare = this.#spare.get(file.path);
    if (spare && spare.file.sha256 === file.sha256) {
      this.#spare.delete(file.path);
      return { staged: spare.staged, file: { ...spare.file, revision: file.revision } };
    }
    return this.#stage(file, onBytes, async (staging, came) => ({
      file: came,
      staged: await staging.finish(came.modifiedMs),
    }));
  }

  /** Learns a version's hash, and keeps the content for `fetch` if `isWanted` says so. */
  hashAndKeep(file: RemoteFile, isWanted: (sha256: string) => boolean): Promise<HashedFile> {
    this.#dropSpare(file.path);
    return this.#stage(file, undefined, async (staging, came) => {
      if (isWanted(came.sha256))
        this.#spare.set(file.path, { file: came, staged: await staging.finish(came.modifiedMs) });
      else await staging.discard();
      return came;
    });
  }

  /** Learns a version's hash, and writes nothing. */
  hash(file: RemoteFile): Promise<HashedFile> {
    return this.#request(file, (options, attempt) => {
      const hash = createHash('sha256');
      const sink = {
        sizeBytes: 0,
        get sha256(): string {
          return hash.copy().digest('hex');
        },
        add: async (chunk: Uint8Array): Promise<void> => {
          hash.update(chunk);
          sink.sizeBytes += chunk.length;
        },
      };
      return this.#pour(file, sink, options, attempt);
    });
  }

  dropSpares(): void {
    for (const path of this.#spare.keys()) this.#dropSpare(path);
  }

  /** Removes the partial downloads of every version but these. */
  async dropPartialsExcept(files: () => RemoteFile[]): Promise<void> {
    const { store } = this.#context;
    const names = await listIfPresent(store, this.#partialFolder);
    if (names.length === 0) return;
    const wanted = new Set(files().map((file) => this.#partialPathOf(file)));
    for (const path of names.map((name) => `${this.#partialFolder}/${name}`)) {
      if (!wanted.has(path)) discardFile(store, path);
    }
  }

  #dropSpare(path: string): void {
    const spare = this.#spare.get(path);
    if (spare) discardFile(this.#context.store, spare.staged.path);
    this.#spare.delete(path);
  }

  /** The name says which version the bytes belong to, so a changed file starts afresh. */
  #partialPathOf({ path, revision, sha256, sizeBytes = 0 }: RemoteFile): string | undefined {
    const version = revision ?? sha256;
    if (!version || sizeBytes <= SMALL_FILE_BYTES || !this.#context.adapter.downloadStream)
      return undefined;
    return `${this.#partialFolder}/${sha256Of(JSON.stringify([path, version, sizeBytes])).slice(0, 32)}`;
  }

  #stage<T>(
    file: RemoteFile,
    onBytes: OnBytes | undefined,
    end: (staging: Staging, came: HashedFile) => Promise<T>,
  ): Promise<T> {
    const { store } = this.#context;
    const partial = this.#partialPathOf(file);
    return this.#request(file, async (options, attempt) => {
      const left = partial === undefined ? null : store.stat(partial);
      // With no byte left to ask for, nothing would show that the version is still current.
      if (partial && left && left.size >= (file.sizeBytes ?? 0)) store.removeFile(partial);
      const staging = await attempt.hold(
        partial ? Staging.resume(this.#context, partial) : Staging.start(store),
      );
      // A power cut can leave garbage in a file that was not flushed, and only a hash would show it.
      const needsHash = staging.sizeBytes > 0 && (left?.mtimeMs ?? 0) < bootedAtMs();
      try {
        const came = await this.#pour(file, staging, options, attempt, onBytes, needsHash);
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

  #request<T>(
    { path, sizeBytes }: RemoteFile,
    work: (options: CallOptions, attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    const { adapter, requests, traffic } = this.#context;
    if (!adapter.downloadStream) assertFitsInMemory(path, sizeBytes);
    const wholeBytes = sizeBytes ?? SMALL_FILE_BYTES;
    const request = {
      doing: `download "${path}"`,
      path,
      takesSlot: true,
      silentBytes: adapter.downloadStream ? 0 : sizeBytes,
    };
    return traffic.memory.run(
      adapter.downloadStream ? Math.min(wholeBytes, 3 * MiB) : wholeBytes,
      () => requests.run(request, work),
    );
  }

  async #pour(
    file: RemoteFile,
    sink: Sink,
    options: CallOptions,
    attempt: Attempt,
    onBytes?: OnBytes,
    needsHash = false,
  ): Promise<HashedFile> {
    const { traffic } = this.#context;
    const { came, chunks } = await this.#open(file, sink.sizeBytes, options, attempt);
    const sha256 = file.sha256 ?? came.sha256;
    const sizeBytes = came.sizeBytes ?? file.sizeBytes;
    try {
      if (file.revision && came.revision && file.revision !== came.revision)
        throw remoteChanged(file.path);
      if (needsHash && !sha256) throw mismatch(file.path);
      for (
        let next = await attempt.wait(chunks.next());
        !next.done;
        next = await attempt.wait(chunks.next())
      ) {
        const chunk = next.value;
        if (sink.sizeBytes + chunk.length > (sizeBytes ?? Number.POSITIVE_INFINITY))
          throw mismatch(file.path);
        await attempt.hold(traffic.pace(chunk.length, attempt.signal).then(() => sink.add(chunk)));
        onBytes?.(sink.sizeBytes);
      }
    } catch (error) {
      Promise.resolve(chunks.return?.()).catch(() => {});
      throw error;
    }
    const actual = { sha256: sink.sha256, sizeBytes: sink.sizeBytes };
    if (
      (sha256 && actual.sha256 !== sha256) ||
      actual.sizeBytes !== (sizeBytes ?? actual.sizeBytes)
    )
      throw mismatch(file.path);
    return {
      path: file.path,
      modifiedMs: came.modifiedMs,
      revision: file.revision ?? came.revision,
      ...actual,
    };
  }

  async #open(
    file: RemoteFile,
    offset: number,
    options: CallOptions,
    attempt: Attempt,
  ): Promise<{ came: RemoteFile; chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array> }> {
    const { adapter } = this.#context;
    const { path } = file;
    if (adapter.downloadStream) {
      const expected = file.revision || file.sha256 ? infoOf(file) : undefined;
      const { info, body } = await attempt.wait(
        adapter.downloadStream(path, { offset, expected, ...options }),
      );
      return { came: remoteFileOf(path, info), chunks: body[Symbol.asyncIterator]() };
    }
    const content = await attempt.wait(adapter.downloadFile(path, options));
    if (!ArrayBuffer.isView(content)) {
      throw new SyncError(
        'ADAPTER_ERROR',
        `The adapter's downloadFile gave no bytes for "${path}". Return a Uint8Array.`,
        { path },
      );
    }
    assertFitsInMemory(path, content.length);
    return { came: file, chunks: slicesOf(content, MiB) };
  }
}

function mismatch(path: string): SyncError {
  return new SyncError(
    'CHECKSUM_MISMATCH',
    `The bytes of "${path}" do not match the hash or length that the remote gives, so they were dropped. Sync again; if it persists, upload the file again.`,
    { path },
  );
}
