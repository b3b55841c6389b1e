import type { RemoteFileInfo } from '@cloud-sync/core';
import type { ObjectHead } from './transport/transport.js';

/** What the adapter knows of content that it writes. */
export interface Version {
  sha256: string;
  sizeBytes: number;
  lastModified: Date;
}

export function metadataOf({ sha256, lastModified }: Version): Record<string, string> {
  return { sha256, mtime: formatMtime(lastModified) };
}

/** Decimal seconds since the epoch, as rclone writes them. */
export function formatMtime(time: Date): string {
  return String(time.getTime() / 1000);
}

export function infoOf(path: string, head: ObjectHead): RemoteFileInfo {
  const { ETag, ContentLength, LastModified, Metadata: { sha256 = '', mtime = '' } = {} } = head;
  return {
    path,
    lastModified: parseMtime(mtime) ?? LastModified ?? new Date(0),
    sha256: /^[\da-f]{64}$/i.test(sha256) ? sha256.toLowerCase() : null,
    sizeBytes: ContentLength,
    revision: revisionOf(ETag),
  };
}

/** Servers quote an ETag in some replies and not in others. */
export function revisionOf(etag = ''): string | undefined {
  const start = etag.startsWith('"') ? 1 : etag.startsWith('W/"') ? 3 : 0;
  return etag.slice(start, etag.endsWith('"') ? -1 : undefined) || undefined;
}

function parseMtime(text: string): Date | undefined {
  // Twelve digits of seconds at most: a longer number is another tool's milliseconds.
  return /^-?\d{1,12}(?:\.\d+)?$/.test(text)
    ? new Date(Math.round(Number(text) * 1000))
    : undefined;
}
