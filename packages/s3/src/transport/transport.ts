import type { Readable } from 'node:stream';

/**
 * The requests that a run makes once a file or once a page. Fields are named as in the AWS SDK.
 * Each method makes one attempt, and throws an `ErrorReply` if the service refuses.
 */
export interface Transport {
  list(query: ListQuery, signal?: AbortSignal): Promise<ListPage>;
  head(key: string, signal?: AbortSignal): Promise<ObjectHead>;
  get(key: string, range: string | undefined, signal?: AbortSignal): Promise<ObjectBody>;
  put(key: string, fields: PutFields, body: Body, signal?: AbortSignal): Promise<{ ETag?: string }>;
  delete(key: string, ifMatch: string | undefined, signal?: AbortSignal): Promise<unknown>;
}

export interface ListQuery {
  Prefix: string;
  StartAfter?: string;
  ContinuationToken?: string;
  MaxKeys?: number;
}

export interface ListPage {
  Contents?: ListEntry[];
  IsTruncated?: boolean;
  NextContinuationToken?: string;
  EncodingType?: string;
}

export interface ListEntry {
  Key?: string;
  ETag?: string;
  Size?: number;
  LastModified?: Date;
}

export interface ObjectHead {
  ETag?: string;
  ContentLength?: number;
  LastModified?: Date;
  Metadata?: Record<string, string | undefined>;
}

export interface ObjectBody extends ObjectHead {
  ContentRange?: string;
  Body: Readable;
}

export interface Condition {
  IfMatch?: string;
  IfNoneMatch?: '*';
}

export function ifMatch(revision: string, quoted: boolean): Condition {
  return { IfMatch: quoted ? `"${revision}"` : revision };
}

export interface PutFields extends Condition {
  Metadata: Record<string, string>;
}

/** The content of a request. The service checks it against the signed `sha256`. */
export interface Body {
  bytes: Uint8Array;
  sha256: string;
  /** In base64, for a bucket that demands it. */
  md5?: string;
  /** Gives what is written to the socket: `bytes`, or a stream of them. */
  open(): Uint8Array | Readable;
}

/** An HTTP request, as the SDK's middleware, signer and handler pass it around. */
export interface WireRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string>;
  headers: Record<string, string>;
  body?: unknown;
}
