import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import type { Answer } from './http.js';

/** What goes wrong with a request. */
export type Effect =
  /** Accepts the request and never answers. */
  | 'hang'
  /** Drops the connection, having done nothing. */
  | 'reset'
  /** Does the work, then drops the connection. */
  | 'loseReply'
  /** Sends half of the body, then closes in good order. */
  | 'cutBody'
  /** Sends half of the body, then nothing more. */
  | 'stallBody'
  /** Flips a bit in the middle of the request's body. */
  | 'damageRequest'
  /** Flips a bit of the reply's body. */
  | 'damageReply'
  /** Answers with one of Box's errors, or with `body` as it stands, having done nothing. */
  | { status: number; code?: string; body?: string; headers?: Record<string, string> };

/** Something that happens to certain requests. */
export interface Fault {
  /** Tested against the method and path: `GET /folders/0/items`, or `GET /download/…`. */
  on: RegExp;
  /** How many matching requests pass first. Default: 0. */
  skip?: number;
  /** How many it hits. Default: 1. */
  times?: number;
  /** Runs once the request has arrived and before it is handled: the moment for a race. */
  before?: () => unknown;
  effect?: Effect;
  /** Strikes as soon as the headers are in, before the body is read. */
  early?: boolean;
}

/** The faults that are waiting to happen. */
export class Faults {
  #pending: (Fault & { skip: number; times: number })[] = [];

  add(fault: Fault): void {
    this.#pending.push({ skip: 0, times: 1, ...fault });
  }

  clear(): void {
    this.#pending = [];
  }

  take(line: string): Fault | undefined {
    return this.#pending.find(
      (fault) => fault.on.test(line) && fault.skip-- <= 0 && fault.times-- > 0,
    );
  }
}

export function flipBit(bytes: Buffer): Buffer {
  const middle = bytes.length >> 1;
  const copy = Buffer.from(bytes);
  if (copy.length > 0) copy.writeUInt8(copy.readUInt8(middle) ^ 1, middle);
  return copy;
}

/** Writes an answer, as badly as `effect` says. */
export async function deliver(
  response: ServerResponse,
  answer: Answer,
  { effect, compress }: { effect: Effect | undefined; compress: boolean },
): Promise<void> {
  if (effect === 'loseReply') return void response.destroy();
  const isJson = answer.json !== undefined;
  const text = Buffer.from(isJson ? (answer.jsonText ?? JSON.stringify(answer.json)) : '');
  const zipped = isJson && compress;
  const { length, chunks } = answer.content ?? {
    length: text.length,
    chunks: [zipped ? gzipSync(text) : text],
  };
  response.writeHead(answer.status, {
    ...(isJson && { 'Content-Type': 'application/json' }),
    ...(zipped
      ? { 'Content-Encoding': 'gzip' }
      : answer.status !== 204 && { 'Content-Length': length }),
    ...answer.headers,
  });
  if (effect === 'damageReply') return void response.end(flipBit(Buffer.concat([...chunks])));
  if (effect === 'cutBody' || effect === 'stallBody') {
    const whole = Buffer.concat([...chunks]);
    response.write(whole.subarray(0, whole.length >> 1), () => {
      if (effect === 'cutBody') response.socket?.end();
    });
    return;
  }
  if (!answer.content) return void response.end(Buffer.concat([...chunks]));
  // A client that goes away in the middle of a download is no fault of the server.
  await pipeline(Readable.from(chunks, { objectMode: false }), response).catch(() => undefined);
}
