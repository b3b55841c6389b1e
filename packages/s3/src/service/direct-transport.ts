import { type IncomingMessage, request as plainRequest, type RequestOptions } from 'node:http';
import { request as secureRequest } from 'node:https';
import { Readable } from 'node:stream';
import { untilAborted } from '@cloud-sync/core/kit';
import { Signer } from '../auth/signature.js';
import { ErrorReply } from './errors.js';
import {
  type Agents,
  type Body,
  type Channel,
  escapeKey,
  type Headers,
  type ObjectHead,
  type PutFields,
  type Route,
  type Transport,
  withFields,
} from './transport.js';
import { TURN, takeTurn } from './turns.js';
import { parseListPage, textOf } from './xml.js';

interface Call {
  method: string;
  key: string;
  query?: Headers;
  headers?: Headers;
  /** Added after signing, since servers on the way rewrite some of them. */
  unsigned?: Headers;
  body?: Body;
}

interface Reply {
  headers: Headers;
  body: Readable;
}

const META = 'x-amz-meta-';
const SSE = 'x-amz-server-side-encryption';
const PLAIN_FIELDS = new Set(['Metadata', 'ContentType', 'IfMatch', 'IfNoneMatch']);

/** Only the SDK knows how each of its other parameters is spelled on the wire. */
export function isPlainPut(fields: PutFields): boolean {
  return Object.keys(fields).every((name) => PLAIN_FIELDS.has(name));
}

/**
 * Signs and sends requests itself, since building and running the SDK's middleware costs several
 * times the rest of a small request. Its `put` takes only what `isPlainPut` allows.
 */
export function directTransport(route: Route, agents: Agents, channel: Channel): Transport {
  const { protocol, port, signing } = route;
  const host = route.hostname.replace(/^\[|\]$/g, '');
  const agent = protocol === 'https:' ? agents.httpsAgent : agents.httpAgent;
  const signer = new Signer(route.region, route.service);

  async function send(call: Call, signal: AbortSignal | undefined): Promise<Reply> {
    const { method } = call;
    const key = route.path + escapeKey(call.key);
    const query = call.query ? queryOf(call.query) : '';
    // No spread here: on Node 20, adding to a spread object makes a new hidden class every time.
    const headers = withFields(withFields({ host: route.host }, channel.headers), call.headers);
    const credentials = await untilAborted(signing.credentials(), signal);
    const now = new Date(Date.now() + signing.systemClockOffset);
    signer.sign({ method, path: key, query, headers }, credentials, now);
    withFields(headers, call.unsigned)['user-agent'] = 'cloud-sync';

    const path = query ? `${key}?${query}` : key;
    const body = await exchange(
      { protocol, host, port, agent, method, path, headers },
      call.body,
      signal,
    );
    const { statusCode = 0 } = body;
    const reply = { headers: body.headers as Headers, body };
    channel.onReply(reply.headers);
    if (statusCode < 300) return reply;
    const xml = await readText(body);
    const [code = '', message = ''] = [textOf(xml, '<Code>'), textOf(xml, '<Message>')];
    throw new ErrorReply(statusCode, code, message, reply.headers);
  }

  return {
    async list({ Prefix, StartAfter, ContinuationToken, MaxKeys }, signal) {
      const query = {
        'list-type': '2',
        'encoding-type': 'url',
        prefix: Prefix,
        'start-after': StartAfter,
        'continuation-token': ContinuationToken,
        'max-keys': MaxKeys?.toString(),
      };
      const { body } = await send({ method: 'GET', key: '', query }, signal);
      const xml = await readText(body);
      await takeTurn(TURN);
      return parseListPage(xml);
    },
    async head(key, unsigned, signal) {
      return headOf(drained(await send({ method: 'HEAD', key, unsigned }, signal)));
    },
    async get(key, unsigned, signal) {
      const { headers, body } = await send({ method: 'GET', key, unsigned }, signal);
      return { ContentRange: headers['content-range'], Body: body, ...headOf(headers) };
    },
    async put(key, { Metadata, ContentType, IfMatch, IfNoneMatch }, body, signal) {
      const headers: Headers = {
        'content-type': ContentType ?? 'application/octet-stream',
        'content-length': String(body.bytes.length),
        'content-md5': body.md5,
        'x-amz-content-sha256': body.sha256,
        'if-match': IfMatch,
        'if-none-match': IfNoneMatch,
      };
      for (const name in Metadata) headers[META + name] = Metadata[name];
      return headOf(drained(await send({ method: 'PUT', key, headers, body }, signal)));
    },
    async delete(key, ifMatch, signal) {
      drained(await send({ method: 'DELETE', key, headers: { 'if-match': ifMatch } }, signal));
    },
  };
}

/** Resolves with the reply's head. Until its body has ended, the signal still closes the connection. */
function exchange(
  options: RequestOptions,
  body: Body | undefined,
  signal: AbortSignal | undefined,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = (options.protocol === 'https:' ? secureRequest : plainRequest)(
      options,
      resolve,
    );
    const abort = (): void => {
      request.destroy();
      reject(signal?.reason);
    };
    signal?.addEventListener('abort', abort);
    request.on('error', reject).on('close', () => signal?.removeEventListener('abort', abort));
    const content = body?.open();
    if (content instanceof Readable) content.pipe(request);
    else request.end(content);
  });
}

function queryOf(fields: Headers): string {
  const escape = (value = ''): string => escapeKey(value).replaceAll('/', '%2F');
  const names = Object.keys(withFields({}, fields)).sort();
  return names.map((name) => `${name}=${escape(fields[name])}`).join('&');
}

function headOf(headers: Headers): ObjectHead {
  const { etag, 'content-length': length, 'last-modified': stored } = headers;
  const Metadata: Record<string, string> = {};
  for (const name in headers) {
    if (name.startsWith(META)) Metadata[name.slice(META.length)] = headers[name] ?? '';
  }
  return {
    ETag: etag,
    ContentLength: length === undefined ? undefined : Number(length),
    LastModified: stored === undefined ? undefined : new Date(stored),
    Metadata,
    CacheControl: headers['cache-control'],
    ContentDisposition: headers['content-disposition'],
    ContentEncoding: headers['content-encoding'],
    ContentLanguage: headers['content-language'],
    ContentType: headers['content-type'],
    ExpiresString: headers.expires,
    WebsiteRedirectLocation: headers['x-amz-website-redirect-location'],
    StorageClass: headers['x-amz-storage-class'] as ObjectHead['StorageClass'],
    ServerSideEncryption: headers[SSE] as ObjectHead['ServerSideEncryption'],
    SSEKMSKeyId: headers[`${SSE}-aws-kms-key-id`],
  };
}

/** An unread body would keep its connection out of the pool. */
function drained({ headers, body }: Reply): Headers {
  body.resume();
  return headers;
}

async function readText(body: Readable): Promise<string> {
  let text = '';
  for await (const chunk of body.setEncoding('utf8')) text += chunk as string;
  return text;
}
