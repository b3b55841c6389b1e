import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Caller } from './caller.js';
import { select } from './fields.js';
import { Files, type Metadata } from './files.js';
import { parseJson, Refusal, type Reply, type Request, refusal } from './http.js';
import { Search } from './search.js';
import { Store } from './store.js';
import { type Grant, type Scope, Tokens } from './tokens.js';
import { Uploads } from './uploads.js';

/** The kind of a request. `upload` is a multipart upload, `open` starts a resumable one. */
export type Operation =
  | 'token'
  | 'about'
  | 'generateIds'
  | 'list'
  | 'get'
  | 'download'
  | 'create'
  | 'update'
  | 'delete'
  | 'revisions'
  | 'pin'
  | 'upload'
  | 'open'
  | 'chunk'
  | 'probe'
  | 'cancel'
  | 'unknown';

/** One entry of the request log. */
export interface Logged {
  operation: Operation;
  query: URLSearchParams;
  bytesIn: number;
  bytesOut: number;
}

/** What the client gets: a reply, perhaps cut short, a closed connection, or silence. */
export type Outcome = (Reply & { cutAfter?: number }) | 'drop' | 'hang';

/** Stands between a request and Drive. `serve` carries the request out. */
export type Interceptor = (serve: () => Reply, request: Request) => Outcome | Promise<Outcome>;

interface Rule {
  operation: Operation;
  interceptor: Interceptor;
  skip: number;
  times: number;
}

const FILES = /^(\/upload)?\/drive\/v3\/files(?:\/([\w-]+))?$/;
const REVISIONS = /^\/drive\/v3\/files\/([\w-]+)\/revisions(?:\/([\w-]+))?$/;

/** A stateful Google Drive on a loopback port. */
export class DriveStandIn {
  readonly store = new Store();
  readonly tokens = new Tokens();
  readonly search = new Search(this.store);
  readonly files = new Files();
  readonly uploads = new Uploads(this.files);
  /** Every request so far. A test may empty it. */
  readonly requests: Logged[] = [];
  readonly #rules: Rule[] = [];
  readonly #server = createServer({ maxHeaderSize: 32 * 1024 }, (incoming, response) => {
    this.#answer(incoming, response).catch(() => response.destroy());
  });

  /** What to give an adapter as `rootUrl`. */
  get rootUrl(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}/`;
  }

  /** What to give an OAuth2 client as `endpoints.oauth2TokenUrl`. */
  get tokenUrl(): string {
    return `${this.rootUrl}token`;
  }

  /** Signs in, and gives what `new DriveAuthClient` takes. Accounts exist once they are named. */
  headers(scope: Scope = 'drive', who: Partial<Grant> = {}): Record<string, string> {
    const grant = { account: 'user', app: 'app', scopes: [scope], ...who };
    return { Authorization: `Bearer ${this.tokens.issue(grant).accessToken}` };
  }

  /** Hands `times` requests of one kind to `interceptor`, after letting `skip` through. */
  intercept(operation: Operation, interceptor: Interceptor, { skip = 0, times = 1 } = {}): void {
    this.#rules.push({ operation, interceptor, skip, times });
  }

  /** Removes every interceptor. */
  heal(): void {
    this.#rules.length = 0;
  }

  /** How many logged requests are of these kinds. */
  count(...operations: Operation[]): number {
    return this.requests.filter(({ operation }) => operations.includes(operation)).length;
  }

  async listen(): Promise<void> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
  }

  /** Stops the server, and cuts what is still connected. */
  async close(): Promise<void> {
    const closed = once(this.#server.close(), 'close');
    this.#server.closeAllConnections();
    await closed;
  }

  async #answer(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const request = await read(incoming);
    const operation = operationOf(request);
    const logged = { operation, query: request.query, bytesIn: request.body.length, bytesOut: 0 };
    this.requests.push(logged);
    const serve = (): Reply => {
      try {
        return this.#route(operation, request);
      } catch (error) {
        return error instanceof Refusal ? error.reply : refusal(400, 'badRequest', String(error));
      }
    };
    const rule = this.#rules.find(
      (one) => one.operation === operation && one.skip-- <= 0 && one.times-- > 0,
    );
    const outcome: Outcome = rule ? await rule.interceptor(serve, request) : serve();
    if (outcome === 'drop') response.destroy();
    else if (outcome !== 'hang') logged.bytesOut = send(response, outcome);
  }

  #route(operation: Operation, request: Request): Reply {
    if (operation === 'unknown') return refusal(404, 'notFound', 'No such method.');
    if (operation === 'token') return this.tokens.refresh(request);
    const uploadId = request.query.get('upload_id');
    if (uploadId !== null) return this.uploads.continue(request, uploadId);

    const caller = new Caller(this.store, this.tokens.grantOf(request), request.query);
    const id = FILES.exec(request.path)?.[2];
    const [, fileId = '', revisionId = ''] = REVISIONS.exec(request.path) ?? [];
    switch (operation) {
      case 'about': {
        const about = { user: { permissionId: `id-of-${caller.grant.account}` } };
        const fields = request.query.get('fields');
        if (fields === null) return refusal(400, 'required', 'fields is required.');
        return { status: 200, body: select(about, fields) };
      }
      case 'generateIds':
        return this.files.generateIds(caller);
      case 'list':
        return this.search.list(caller);
      case 'get':
      case 'download':
        return this.files.get(caller, id ?? '', request.headers.range);
      case 'create':
        return this.files.create(caller, parseJson<Metadata>(request.body));
      case 'update':
        return this.files.update(caller, id ?? '', parseJson<Metadata>(request.body));
      case 'delete':
        return this.files.delete(caller, id ?? '');
      case 'revisions':
        return this.files.revisions(caller, fileId);
      case 'pin': {
        const { keepForever } = parseJson<{ keepForever: boolean }>(request.body);
        return this.files.pin(caller, fileId, revisionId, keepForever);
      }
      default:
        return this.uploads.start(caller, request, id);
    }
  }
}

/** Starts an empty Drive. Close it when done. */
export async function startDriveStandIn(): Promise<DriveStandIn> {
  const drive = new DriveStandIn();
  await drive.listen();
  return drive;
}

function operationOf({ method, path, query, body }: Request): Operation {
  if (path === '/token' && method === 'POST') return 'token';
  if (path === '/drive/v3/about' && method === 'GET') return 'about';
  const revision = REVISIONS.exec(path);
  if (revision && method === (revision[2] ? 'PATCH' : 'GET'))
    return revision[2] ? 'pin' : 'revisions';
  const [matched, upload, id] = FILES.exec(path) ?? [];
  if (!matched) return 'unknown';
  if (upload) {
    if (query.has('upload_id')) {
      if (method === 'DELETE') return 'cancel';
      return body.length > 0 ? 'chunk' : 'probe';
    }
    if (method !== (id ? 'PATCH' : 'POST')) return 'unknown';
    return query.get('uploadType') === 'resumable' ? 'open' : 'upload';
  }
  if (id === 'generateIds') return 'generateIds';
  const get = query.get('alt') === 'media' ? 'download' : 'get';
  const byMethod: Record<string, Operation> = id
    ? { GET: get, PATCH: 'update', DELETE: 'delete' }
    : { GET: 'list', POST: 'create' };
  return byMethod[method] ?? 'unknown';
}

async function read(incoming: IncomingMessage): Promise<Request> {
  const chunks: Buffer[] = [];
  for await (const chunk of incoming) chunks.push(chunk as Buffer);
  const url = new URL(incoming.url ?? '/', 'http://127.0.0.1');
  return {
    method: incoming.method ?? '',
    path: url.pathname,
    query: url.searchParams,
    headers: incoming.headers,
    body: Buffer.concat(chunks),
  };
}

function send(response: ServerResponse, reply: Reply & { cutAfter?: number }): number {
  const { body = Buffer.alloc(0), cutAfter } = reply;
  const isJson = !Buffer.isBuffer(body);
  const bytes = isJson ? Buffer.from(JSON.stringify(body)) : body;
  response.writeHead(reply.status, {
    'content-type': isJson ? 'application/json; charset=UTF-8' : 'text/plain',
    'content-length': bytes.length,
    ...reply.headers,
  });
  if (cutAfter === undefined) response.end(bytes);
  else response.write(bytes.subarray(0, cutAfter), () => response.destroy());
  return Math.min(bytes.length, cutAfter ?? bytes.length);
}
