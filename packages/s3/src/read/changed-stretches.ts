import { createHash } from 'node:crypto';
import {
  type CallOptions,
  type Download,
  type DownloadOptions,
  type PreviousVersion,
  SyncError,
} from '@cloud-sync/core';
import { BlockSummer, remoteChanged } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import { BLOCK_SUMS, hasOpaqueEtag, infoOf } from '../tree/metadata.js';
import {
  MiB,
  parseStretches,
  partSizeFor,
  SINGLE_REQUEST_BYTES,
  type Stretches,
  sumOf,
} from '../tree/parts.js';
import { type ByteRange, notFound, openRange } from './byte-range.js';
import { lookUp } from './stat.js';

/** Consecutive bytes that all come from one place. */
interface Piece extends ByteRange {
  isLocal: boolean;
}

/**
 * Fetches only the stretches that `previous` lacks. Gives undefined if it has none of them, or if
 * the result could not be checked.
 */
export async function downloadChanges(
  api: Api,
  path: string,
  previous: PreviousVersion,
  options: DownloadOptions,
): Promise<Download | undefined> {
  if ((options.expected?.sizeBytes ?? Infinity) <= SINGLE_REQUEST_BYTES) return undefined;
  const head = await lookUp(api, path, options);
  if (!head) throw notFound(path);
  const info = infoOf(path, head);
  const { sha256, sizeBytes = 0, revision = '' } = info;
  const stretches = parseStretches(head.Metadata?.[BLOCK_SUMS], sizeBytes);
  if (!stretches || !sha256 || hasOpaqueEtag(head)) return undefined;
  const pieces = await findPieces(stretches, sizeBytes, previous, options);
  // With nothing to fetch, the sums are most likely left over from the version that we hold.
  if (new Set(pieces.map(({ isLocal }) => isLocal)).size < 2) return undefined;

  async function* assemble(): AsyncIterable<Uint8Array> {
    for (const piece of pieces) {
      if (piece.isLocal) {
        yield* readLocal(previous, piece, options);
        continue;
      }
      const { info: came, body, close } = await openRange(api, path, piece, options);
      try {
        if (came.revision !== revision) throw remoteChanged(path);
        yield* body;
      } finally {
        close();
      }
    }
  }
  return { info, body: matching(revision, partSizeFor(sizeBytes), path, assemble()) };
}

async function findPieces(
  { stretchBytes, sums }: Stretches,
  sizeBytes: number,
  previous: PreviousVersion,
  options: CallOptions,
): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const [index, sum] of sums.entries()) {
    const start = index * stretchBytes;
    const end = Math.min(sizeBytes, start + stretchBytes);
    let isLocal = end <= previous.sizeBytes;
    if (isLocal) {
      const summer = new BlockSummer();
      for await (const chunk of readLocal(previous, { start, end }, options)) summer.update(chunk);
      isLocal = sumOf(summer.sums) === sum;
    }
    const last = pieces.at(-1);
    if (last?.isLocal === isLocal) last.end = end;
    else pieces.push({ start, end, isLocal });
  }
  return pieces;
}

async function* readLocal(
  previous: PreviousVersion,
  { start, end }: ByteRange,
  { signal, onActivity }: CallOptions,
): AsyncIterable<Uint8Array> {
  for (let offset = start; offset < end; offset += MiB) {
    signal?.throwIfAborted();
    yield await previous.read(offset, Math.min(MiB, end - offset));
    onActivity?.();
  }
}

/**
 * Fails at the end unless the chunks give the object's ETag. The stored hash would not do: if
 * another tool has kept it and the sums over an edit, the old bytes fit both.
 */
async function* matching(
  etag: string,
  partBytes: number,
  path: string,
  chunks: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const digests: Buffer[] = [];
  let part = createHash('md5');
  let filled = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; ) {
      if (filled === partBytes) {
        digests.push(part.digest());
        [part, filled] = [createHash('md5'), 0];
      }
      const piece = chunk.subarray(start, start + partBytes - filled);
      part.update(piece);
      filled += piece.length;
      start += piece.length;
    }
    yield chunk;
  }
  digests.push(part.digest());
  const whole = createHash('md5').update(Buffer.concat(digests)).digest('hex');
  if (`${whole}-${digests.length}` === etag.toLowerCase()) return;
  const message = `The parts of "${path}" that were kept do not fit the remote's version. Sync again.`;
  throw new SyncError('CHECKSUM_MISMATCH', message, { path });
}
