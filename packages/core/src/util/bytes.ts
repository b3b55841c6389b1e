import { hash } from 'node:crypto';

/** The SHA-256 of some content, in hex. */
export function sha256Of(content: Uint8Array | string): string {
  return hash('sha256', content);
}

/** Reads a whole body into memory, calling `onActivity` for each chunk. */
export async function collectBytes(
  body: AsyncIterable<Uint8Array>,
  onActivity?: () => void,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) {
    chunks.push(chunk);
    onActivity?.();
  }
  return Buffer.concat(chunks);
}

/** Cuts content up without copying it, calling `onActivity` as each slice is taken. */
export function* slicesOf(
  content: Uint8Array,
  sliceBytes: number,
  onActivity?: () => void,
): Generator<Uint8Array> {
  for (let start = 0; start < content.length; start += sliceBytes) {
    onActivity?.();
    yield content.subarray(start, start + sliceBytes);
  }
}
