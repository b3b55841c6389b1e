import type { IncomingHttpHeaders } from 'node:http';

/** A request, read to its end. */
export interface Request {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** An answer. A `Buffer` body is sent as it is, any other as JSON. */
export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: Buffer | object;
}

/** A refusal in Drive's terms. */
export class Refusal extends Error {
  readonly reply: Reply;

  constructor(status: number, reason: string, message: string) {
    super(message);
    this.reply = refusal(status, reason, message);
  }
}

/** Builds Drive's error body. */
export function refusal(status: number, reason: string, message: string = reason): Reply {
  const errors = [{ domain: 'global', reason, message }];
  return { status, body: { error: { code: status, message, errors } } };
}

export function notFound(id: string): Refusal {
  return new Refusal(404, 'notFound', `File not found: ${id}.`);
}

export function invalid(message: string): Refusal {
  return new Refusal(400, 'invalid', message);
}

export function parseJson<T extends object>(body: Buffer): Partial<T> {
  try {
    return body.length === 0 ? {} : (JSON.parse(body.toString()) as Partial<T>);
  } catch {
    throw new Refusal(400, 'parseError', 'The body is not JSON.');
  }
}
