import { createHash } from 'node:crypto';
import type { CallOptions, PreviousVersion } from '../adapter/contract.js';
import { remoteChanged } from '../adapter/expected.js';
import { SyncError } from '../errors/sync-error.js';
import { MiB } from '../limits.js';
import { withReader } from '../local/reading.js';
import type { LocalFile, RemoteFile } from '../plan/model.js';
import { slicesOf } from '../util/bytes.js';
import type { Attempt } from './attempt.js';
import type { OnBytes, TransferContext } from './context.js';
import { infoOf, remoteFileOf } from './listing.js';
import { assertFitsInMemory } from './size-limits.js';

export type HashedFile = RemoteFile & { sha256: string; sizeBytes: number };

/** Takes the bytes of a download. It may already hold the first of them. */
export interface Sink {
  readonly sizeBytes: number;
  readonly sha256: string;
  add(chunk: Uint8Array): Promise<void>;
}

export interface Pouring {
  onBytes?: OnBytes;
  /** A local file whose parts the adapter may use. */
  previous?: LocalFile;
  /** Set if the bytes that the sink starts with may be garbage, which only a hash would show. */
  needsHash?: boolean;
  /** What an earlier read hashed to. Two reads that agree outweigh a claim. */
  readBefore?: string;
}

/** Bytes that do not match what the remote says of them. */
export class Mismatch extends SyncError {
  /** What they hash to, if all of them came and only the remote's SHA-256 disagrees. */
  readonly found: string | undefined;

  constructor(path: string, found?: string) {
    super(
      'CHECKSUM_MISMATCH',
      `The bytes of "${path}" do not match the hash or length that the remote gives, so they were dropped. Sync again; if it persists, upload the file again.`,
      { path },
    );
    this.found = found;
  }
}

/** Makes one try at bringing a version into a sink, and gives that version with the hash of its bytes. */
export async function pour(
  context: TransferContext,
  file: RemoteFile,
  sink: Sink,
  [options, attempt]: [CallOptions, Attempt],
  { onBytes, previous, needsHash, readBefore }: Pouring,
): Promise<HashedFile> {
  const { adapter, traffic } = context;
  const { path } = file;
  const fromDisk = new WeakSet<ArrayBufferLike>();
  const reused = { bytes: 0 };
  const lent =
    previous &&
    lend(context, previous, attempt, (bytes) => {
      fromDisk.add(bytes.buffer);
      reused.bytes += bytes.length;
    });
  const { came, chunks } = await open(
    context,
    file,
    { ...options, offset: sink.sizeBytes, previous: lent },
    attempt,
  );
  const sha256 = file.sha256 ?? came.sha256;
  const sizeBytes = came.sizeBytes ?? file.sizeBytes;
  const nativeHash = came.nativeHash ?? file.nativeHash;
  const native =
    !sha256 && nativeHash && adapter.nativeHash && sink.sizeBytes === 0
      ? createHash(adapter.nativeHash)
      : undefined;
  try {
    if (file.revision && came.revision && file.revision !== came.revision)
      throw remoteChanged(path);
    if (needsHash && !sha256) throw new Mismatch(path);
    for (
      let next = await attempt.wait(chunks.next());
      !next.done;
      next = await attempt.wait(chunks.next())
    ) {
      const chunk = next.value;
      if (sink.sizeBytes + chunk.length > (sizeBytes ?? Number.POSITIVE_INFINITY))
        throw new Mismatch(path);
      native?.update(chunk);
      const paced = traffic.pace(fromDisk.has(chunk.buffer) ? 0 : chunk.length, attempt.signal);
      await attempt.hold(paced.then(() => sink.add(chunk)));
      onBytes?.(sink.sizeBytes);
    }
  } catch (error) {
    Promise.resolve(chunks.return?.()).catch(() => {});
    throw error;
  }
  const actual = { sha256: sink.sha256, sizeBytes: sink.sizeBytes };
  const isUnproven = reused.bytes > 0 && !sha256;
  if (isUnproven || actual.sizeBytes !== (sizeBytes ?? actual.sizeBytes)) throw new Mismatch(path);
  if (native && native.digest('hex') !== nativeHash) throw new Mismatch(path);
  if (sha256 && actual.sha256 !== sha256 && actual.sha256 !== readBefore)
    throw new Mismatch(path, actual.sha256);
  return {
    path,
    modifiedMs: came.modifiedMs,
    revision: file.revision ?? came.revision,
    nativeHash,
    ...actual,
  };
}

function lend(
  { store }: TransferContext,
  { path, sizeBytes }: LocalFile,
  attempt: Attempt,
  onRead: (bytes: Uint8Array) => void,
): PreviousVersion {
  return {
    sizeBytes,
    async read(offset, length): Promise<Uint8Array> {
      const bytes = Buffer.allocUnsafeSlow(length);
      await attempt.hold(withReader(store, path, (fill) => fill(bytes, offset)));
      onRead(bytes);
      return bytes;
    },
  };
}

async function open(
  { adapter }: TransferContext,
  file: RemoteFile,
  {
    offset,
    previous,
    ...options
  }: CallOptions & { offset: number; previous: PreviousVersion | undefined },
  attempt: Attempt,
): Promise<{ came: RemoteFile; chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array> }> {
  const { path } = file;
  if (adapter.downloadStream) {
    const expected = file.revision || file.sha256 ? infoOf(file) : undefined;
    const { info, body } = await attempt.wait(
      adapter.downloadStream(path, { offset, expected, previous, ...options }),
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
