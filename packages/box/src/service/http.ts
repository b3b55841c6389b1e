import type { CallOptions } from '@cloud-sync/core';
import { collectBytes } from '@cloud-sync/core/kit';
import type { FetchOptionsInput } from 'box-node-sdk/networking';

type Json = FetchOptionsInput['data'];

/** One HTTP request. */
export interface Outgoing {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE' | 'OPTIONS';
  url: string;
  headers: Record<string, string>;
  json?: Json;
  content?: Content;
}

/** File content on its way up. */
export interface Content {
  length: number;
  /** Called anew for each attempt. */
  chunks(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** If given, the request is a form of these and the content. */
  attributes?: Json;
}

/** One HTTP response. Its body must be read to its end, or discarded. */
export interface Incoming {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | undefined>;
  /** Inflated. It fails if it is cut short. */
  body: AsyncIterable<Uint8Array>;
  discard(): void;
}

/** Reads a small response whole. */
export async function readText({ body }: Incoming, options: CallOptions): Promise<string> {
  options.onActivity?.();
  return new TextDecoder().decode(await collectBytes(body, options.onActivity));
}

/** Passes content on, and tells the engine that the call is alive. */
export async function* showingLife(
  content: Content,
  options: CallOptions,
): AsyncIterable<Uint8Array> {
  for await (const chunk of content.chunks()) {
    yield chunk;
    options.onActivity?.();
  }
}
