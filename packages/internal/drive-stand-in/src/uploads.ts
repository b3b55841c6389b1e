import type { Caller } from './caller.js';
import type { Files, Metadata } from './files.js';
import { invalid, parseJson, Refusal, type Reply, type Request } from './http.js';
import { newId } from './store.js';

const GRAIN = 256 * 1024;

interface Session {
  commit(content: Buffer): Reply;
  total?: number;
  chunks: Buffer[];
  stored: number;
  outcome?: Reply;
}

/** Multipart and resumable uploads. */
export class Uploads {
  /** Stores at most this much of a chunk, as Drive may. A multiple of 256 KiB. */
  keepAtMost = Number.POSITIVE_INFINITY;
  /** Google advises 5 MB for one request, and documents no refusal of more. */
  maxMultipartBytes = Number.POSITIVE_INFINITY;
  /** What a session answers once it has given a 4xx. */
  afterRefusal: 'sameRefusal' | 'notFound' = 'sameRefusal';
  /** Whether DELETE ends a session. */
  canCancel = true;
  readonly #files: Files;
  readonly #sessions = new Map<string, Session>();

  constructor(files: Files) {
    this.#files = files;
  }

  /** How many sessions are unfinished. */
  get open(): number {
    return [...this.#sessions.values()].filter((session) => !session.outcome).length;
  }

  /** Forgets every session, as Drive does after a week. */
  expire(): void {
    this.#sessions.clear();
  }

  /** Ends a session that has answered with a 4xx. */
  end(uploadId: string, refusal: Reply): void {
    const session = this.#sessions.get(uploadId);
    if (!session || session.outcome) return;
    session.outcome = refusal;
    if (this.afterRefusal === 'notFound') this.#sessions.delete(uploadId);
  }

  start(caller: Caller, request: Request, id: string | undefined): Reply {
    const commit = (metadata: Metadata, content: Buffer): Reply =>
      id === undefined
        ? this.#files.create(caller, metadata, content)
        : this.#files.update(caller, id, metadata, content);
    const type = request.query.get('uploadType');
    if (type !== 'resumable' && request.body.length > this.maxMultipartBytes) {
      throw new Refusal(413, 'uploadTooLarge', 'Use a resumable upload.');
    }
    if (type === 'media') return commit({}, request.body);
    if (type === 'multipart') return commit(...parseMultipart(request));
    if (type !== 'resumable') throw invalid('Unknown uploadType.');

    const metadata = parseJson<Metadata>(request.body);
    if (id === undefined) this.#files.checkCreate(caller, metadata);
    else this.#files.checkUpdate(caller, id, metadata);
    const declared = request.headers['x-upload-content-length'];
    const uploadId = newId();
    this.#sessions.set(uploadId, {
      commit: (content) => commit(metadata, content),
      total: declared === undefined ? undefined : Number(declared),
      chunks: [],
      stored: 0,
    });
    const query = `uploadType=resumable&upload_id=${uploadId}`;
    const location = `http://${request.headers.host}${request.path}?${query}`;
    return { status: 200, headers: { location } };
  }

  /** Answers a request to a session's URL, which needs no token. */
  continue(request: Request, uploadId: string): Reply {
    const session = this.#sessions.get(uploadId);
    if (!session) throw new Refusal(404, 'notFound', 'No such upload.');
    if (session.outcome) return session.outcome;
    if (request.method === 'DELETE' && this.canCancel) {
      this.#sessions.delete(uploadId);
      return { status: 499 };
    }
    if (request.method !== 'PUT') throw invalid('A session takes PUT.');
    this.#receive(session, request);
    if (session.stored === session.total) {
      this.#sessions.delete(uploadId);
      session.outcome = session.commit(Buffer.concat(session.chunks.splice(0)));
      this.#sessions.set(uploadId, session);
      return session.outcome;
    }
    if (session.stored === 0) return { status: 308 };
    return { status: 308, headers: { range: `bytes=0-${session.stored - 1}` } };
  }

  #receive(session: Session, { headers, body }: Request): void {
    const range = /^bytes (?:\*|(\d+)-(\d+))\/(\*|\d+)$/.exec(headers['content-range'] ?? '');
    if (!range) throw invalid('Bad Content-Range.');
    if (headers['content-length'] === undefined) {
      throw new Refusal(411, 'lengthRequired', 'Content-Length is required.');
    }
    const [, first, last, total] = range;
    if (total !== '*') {
      session.total ??= Number(total);
      if (session.total !== Number(total)) throw invalid('The total length changed.');
    }
    if (first === undefined) return;
    const end = Number(last) + 1;
    if (end - Number(first) !== body.length) throw invalid('Content-Range and body differ.');
    if (Number(first) !== session.stored) throw invalid('The chunk is not at the stored offset.');
    if (end > (session.total ?? end)) throw invalid('The chunk passes the total length.');
    if (end !== session.total && body.length % GRAIN !== 0) {
      throw invalid('Every chunk but the last must be a multiple of 256 KiB.');
    }
    const kept = body.subarray(0, Math.min(body.length, this.keepAtMost));
    session.chunks.push(kept);
    session.stored += kept.length;
  }
}

function parseMultipart({ headers, body }: Request): [Metadata, Buffer] {
  const boundary = /^multipart\/related; *boundary="?([^";]+)/.exec(headers['content-type'] ?? '');
  const delimiter = `\r\n--${boundary?.[1]}`;
  const middle = body.indexOf(`${delimiter}\r\n`);
  const end = body.lastIndexOf(`${delimiter}--`);
  if (!boundary || middle === -1 || end <= middle) throw invalid('Malformed multipart body.');
  const contentOf = (part: Buffer): Buffer => part.subarray(part.indexOf('\r\n\r\n') + 4);
  const content = contentOf(body.subarray(middle + 2, end));
  return [parseJson<Metadata>(contentOf(body.subarray(0, middle))), content];
}
