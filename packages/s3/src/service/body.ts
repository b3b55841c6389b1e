import { Readable } from 'node:stream';
import type { CallOptions } from '@cloud-sync/core';
import { slicesOf } from '@cloud-sync/core/kit';
import type { Body } from './transport.js';
import { digestOf } from './turns.js';

/** Content to upload. */
export interface Payload {
  bytes: Uint8Array;
  sha256: string;
  /** The same bytes, at the pace that the engine allows. */
  stream?: () => AsyncIterable<Uint8Array>;
}

const SLICE_BYTES = 128 * 1024;

/** Runs one request that sends `payload`, and leaves nothing of it running when that fails. */
export async function withBody<T>(
  { bytes, sha256, stream }: Payload,
  { signal, onActivity, needsMd5 }: CallOptions & { needsMd5: boolean },
  request: (body: Body, signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  const md5 = needsMd5
    ? Buffer.from(await digestOf('md5', bytes), 'hex').toString('base64')
    : undefined;
  if (!stream && bytes.length <= SLICE_BYTES) {
    return request({ bytes, sha256, md5, open: () => bytes }, signal);
  }

  // The SDK neither notices a source that fails nor stops sending after an early refusal.
  const stop = new AbortController();
  const forward = (): void => stop.abort(signal?.reason);
  let source: Readable | undefined;
  const open = (): Readable => {
    source?.destroy();
    // Shows life as the socket takes each slice, so that a slow link is not taken for a stall.
    const chunks = stream?.() ?? slicesOf(bytes, SLICE_BYTES, onActivity);
    source = Readable.from(chunks, { objectMode: false });
    return source.on('error', (error) => stop.abort(error));
  };
  signal?.throwIfAborted();
  signal?.addEventListener('abort', forward);
  try {
    return await request({ bytes, sha256, md5, open }, stop.signal);
  } catch (error) {
    stop.signal.throwIfAborted();
    stop.abort();
    throw error;
  } finally {
    signal?.removeEventListener('abort', forward);
    source?.destroy();
  }
}
