import type { IncomingHttpHeaders } from 'node:http';

/** A request, read whole. */
export interface Request {
  method: string;
  /** Without the `/2.0` or `/api/2.0` in front. */
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Answer {
  status: number;
  headers?: Record<string, string>;
  json?: unknown;
  /** `json` as it is sent, where it has a number that JavaScript can't hold. */
  jsonText?: string;
  content?: { length: number; chunks: Iterable<Buffer> };
}

/** Thrown by a route to answer with one of Box's errors. */
export class Refusal extends Error {
  readonly answer: Answer;

  constructor(status: number, code: string, contextInfo?: object) {
    super(code);
    this.answer = errorAnswer(status, code, contextInfo);
  }
}

export function errorAnswer(status: number, code: string, contextInfo?: object): Answer {
  const message = code.replaceAll('_', ' ');
  const json = {
    type: 'error',
    status,
    code,
    message,
    context_info: contextInfo,
    request_id: 'r1',
  };
  return { status, json };
}

export function jsonOf<T>(request: Request, contentType = 'application/json'): T {
  if (request.headers['content-type']?.split(';')[0] !== contentType) throw badRequest();
  return parse(request.body.toString());
}

export function parse<T>(text: string): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw badRequest();
  }
}

export function badRequest(): Refusal {
  return new Refusal(400, 'bad_request');
}

/** The fields of a `multipart/form-data` body, in order. */
export function formOf({ headers, body }: Request): Map<string, Buffer> {
  const boundary = /^multipart\/form-data; ?boundary=(.+)$/.exec(
    headers['content-type'] ?? '',
  )?.[1];
  const opening = `--${boundary}\r\n`;
  if (!boundary || body.toString('latin1', 0, opening.length) !== opening) throw badRequest();
  const delimiter = `\r\n--${boundary}`;
  const fields = new Map<string, Buffer>();
  for (let start = opening.length; ; ) {
    const headEnd = body.indexOf('\r\n\r\n', start);
    const end = body.indexOf(delimiter, headEnd + 4);
    const name = /; name="([^"]+)"/.exec(body.toString('utf8', start, headEnd))?.[1];
    if (headEnd === -1 || end === -1 || !name) throw badRequest();
    fields.set(name, body.subarray(headEnd + 4, end));
    start = end + delimiter.length + 2;
    if (body.toString('latin1', start - 2, start) === '--') return fields;
  }
}
