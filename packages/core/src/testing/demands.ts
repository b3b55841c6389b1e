import { createCipheriv, createHash } from 'node:crypto';
import type { RemoteFileInfo } from '../adapter/contract.js';
import { hasCode, SyncError, type SyncErrorCode } from '../errors/sync-error.js';
import { messageOf } from '../errors/translate.js';
import { sha256Of } from '../util/bytes.js';
import { untilAborted } from '../util/concurrency.js';

/** An even second, which every service and disk can store exactly. */
export const EDIT_TIME = new Date('2021-03-04T05:06:08Z');

/** Fails the rule with `complaint` unless `holds`. */
export function demand(holds: unknown, complaint: string): asserts holds {
  if (!holds) throw new Error(complaint);
}

/** Demands that `call` rejects, and with a `SyncError` of this code if one is given. */
export async function demandRejection(
  what: string,
  call: () => Promise<unknown> | undefined,
  code?: SyncErrorCode,
): Promise<void> {
  try {
    await call();
  } catch (error) {
    if (code === undefined || hasCode(error, code)) return;
    const actual = error instanceof SyncError ? error.code : 'an error that is no SyncError';
    throw new Error(`${what} rejected with ${actual} instead of ${code} (${messageOf(error)})`);
  }
  throw new Error(`${what} succeeded instead of rejecting${code ? ` with ${code}` : ''}`);
}

/** Demands that `actual` is a byte array with exactly this content. */
export function demandBytes(what: string, actual: Uint8Array, content: Uint8Array): void {
  // Not instanceof: some test runners give each file globals of its own.
  demand(ArrayBuffer.isView(actual), `${what} is no Uint8Array`);
  demand(
    actual.length === content.length,
    `${what} has ${actual.length} bytes, not ${content.length}`,
  );
  demand(Buffer.compare(actual, content) === 0, `${what} has other bytes than were stored`);
}

/** Demands that whatever `info` says of `content` is true. It may leave all but the time out. */
export function demandTruth(what: string, info: RemoteFileInfo, content: Uint8Array): void {
  demand(Number.isFinite(info.lastModified?.getTime?.()), `${what} has no Date in lastModified`);
  demand(
    (info.sha256 ?? undefined) === undefined || info.sha256?.toLowerCase() === sha256Of(content),
    `${what} has the sha256 "${info.sha256}", which is not that of the content`,
  );
  demand(
    (info.sizeBytes ?? content.length) === content.length,
    `${what} has sizeBytes ${JSON.stringify(info.sizeBytes)}, not ${content.length}`,
  );
}

/** Demands that two descriptions of one version agree, where both have a revision. */
export function demandSameRevision(what: string, a: RemoteFileInfo, listed: RemoteFileInfo): void {
  demand(
    !a.revision || !listed.revision || a.revision === listed.revision,
    `${what} has the revision ${a.revision}, but the same version is listed as ${listed.revision}`,
  );
}

/** Demands that an adapter has kept nothing but text, which is all that outlives a process. */
export function demandText(what: string, state: ReadonlyMap<unknown, unknown>): void {
  for (const [key, value] of state) {
    const isText = typeof key === 'string' && typeof value === 'string';
    demand(isText, `${what} holds something other than text under "${String(key)}"`);
  }
}

/** Fails the rule with `complaint` unless `task` settles within `ms`. */
export async function withDeadline(
  complaint: string,
  ms: number,
  task: () => Promise<unknown>,
): Promise<void> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(new Error(`${complaint} (${ms})`)), ms);
  await untilAborted(task(), deadline.signal).finally(() => clearTimeout(timer));
}

/** The UTF-8 of some text. */
export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Bytes that never repeat, so that a misplaced piece shows. One seed always gives the same. */
export function noise(length: number, seed: string): Uint8Array {
  const key = createHash('sha256').update(seed).digest();
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length));
}
