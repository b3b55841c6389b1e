import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { HeadObjectCommand } from '@aws-sdk/client-s3';
import { KeyedQueue } from '@cloud-sync/core/kit';
import { type Client, clockOffsetOf } from '../client.js';
import { ErrorReply } from '../errors.js';
import { escapeKey } from '../keys.js';
import type { Body, ObjectHead, Transport, WireRequest } from './transport.js';
import { turnGate } from './turn-gate.js';
import { parseListPage, textOf } from './xml.js';

type Signer = Awaited<ReturnType<Client['config']['signer']>>;
type AuthScheme = NonNullable<Parameters<Client['config']['signer']>[0]>;
type Fields = Record<string, string | undefined>;

/** What the SDK works out afresh for every request, though it is the same for a whole bucket. */
interface Route {
  /** A request for the empty key. */
  template: WireRequest;
  signer: Signer;
  scheme: AuthScheme;
}

interface Reply {
  statusCode: number;
  headers: Fields;
  body: Readable;
}

const SAMPLE_KEY = 'key';
/** Replies come in bursts. Starting a request for each at once would stall the host's event loop. */
const REQUESTS_A_TURN = 6;
const META = 'x-amz-meta-';

/**
 * Feeds the client's signer and request handler directly, since building and running the
 * middleware costs more than the rest of a small request. It is only for a client that the adapter
 * made, whose middleware is known. Gives undefined if the bucket needs more than plain SigV4.
 */
export async function directTransport(
  client: Client,
  bucket: string,
): Promise<Transport | undefined> {
  const route = await findRoute(client, bucket);
  if (!route) return undefined;
  const { template, signer, scheme } = route;
  const parsing = new KeyedQueue();
  const waitForTurn = turnGate(REQUESTS_A_TURN);

  async function send(
    call: { method: string; key: string; query?: Fields; headers?: Fields; body?: Body },
    abortSignal: AbortSignal | undefined,
  ): Promise<Reply> {
    await waitForTurn();
    // No spread here: on Node 20, adding to a spread object makes a new hidden class every time.
    const request: WireRequest = {
      protocol: template.protocol,
      hostname: template.hostname,
      port: template.port,
      method: call.method,
      path: template.path + escapeKey(call.key),
      query: withFields({}, call.query),
      headers: withFields(withFields({}, template.headers), call.headers),
    };
    const signed = await signer.sign(request, {
      signingDate: new Date(Date.now() + clockOffsetOf(client)),
      signingRegion: scheme.signingRegion,
      signingService: scheme.signingName,
    });
    signed.body = call.body?.open();
    const handled = await client.config.requestHandler.handle(signed, { abortSignal });
    const reply = handled.response as Reply;
    if (reply.statusCode < 300) return reply;
    const xml = await readText(reply.body);
    const [code = '', message = ''] = [textOf(xml, '<Code>'), textOf(xml, '<Message>')];
    throw new ErrorReply(reply.statusCode, code, message, reply.headers);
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
      // Pages of parallel ranges arrive together. Parsing one gets a turn of the event loop to
      // itself, and so does the caller's pass over it.
      return parsing.run('', () => setImmediate().then(() => setImmediate(parseListPage(xml))));
    },
    async head(key, signal) {
      return headOf(drained(await send({ method: 'HEAD', key }, signal)));
    },
    async get(key, range, signal) {
      const { headers, body } = await send({ method: 'GET', key, headers: { range } }, signal);
      return { ContentRange: headers['content-range'], Body: body, ...headOf(headers) };
    },
    async put(key, { Metadata, IfMatch, IfNoneMatch }, body, signal) {
      const headers: Fields = {
        'content-type': 'application/octet-stream',
        'content-length': String(body.bytes.length),
        'content-md5': body.md5,
        'x-amz-content-sha256': body.sha256,
        'if-match': IfMatch,
        'if-none-match': IfNoneMatch,
      };
      for (const name in Metadata) headers[META + name] = Metadata[name];
      return { ETag: drained(await send({ method: 'PUT', key, headers, body }, signal)).etag };
    },
    async delete(key, ifMatch, signal) {
      drained(await send({ method: 'DELETE', key, headers: { 'if-match': ifMatch } }, signal));
    },
  };
}

/** Lets the SDK build one request, and stops it before it is signed or sent. */
async function findRoute(client: Client, Bucket: string): Promise<Route | undefined> {
  let found: { request: WireRequest; scheme?: AuthScheme } | undefined;
  const command = new HeadObjectCommand({ Bucket, Key: SAMPLE_KEY });
  command.middlewareStack.add(
    (_next, context) => async (args) => {
      const scheme = context.endpointV2?.properties?.authSchemes?.[0] as AuthScheme | undefined;
      found = { request: args.request as WireRequest, scheme };
      return { response: {}, output: { $metadata: {} } };
    },
    { step: 'build', priority: 'low' },
  );
  await client.send(command);
  if (found?.scheme?.name !== 'sigv4' || !found.request.path.endsWith(`/${SAMPLE_KEY}`)) {
    return undefined;
  }
  const { request, scheme } = found;
  // A trace id belongs to one invocation of a Lambda function, which an adapter can outlive.
  const { 'X-Amzn-Trace-Id': _trace, 'x-amz-user-agent': _twin, ...headers } = request.headers;
  const { protocol, hostname, port } = request;
  const path = request.path.slice(0, -SAMPLE_KEY.length);
  const template = { method: 'HEAD', protocol, hostname, port, path, headers };
  return { template, scheme, signer: await client.config.signer(scheme) };
}

function withFields(target: Record<string, string>, fields: Fields = {}): Record<string, string> {
  for (const name in fields) {
    const value = fields[name];
    if (value !== undefined) target[name] = value;
  }
  return target;
}

function headOf(headers: Fields): ObjectHead {
  const { etag, 'content-length': length, 'last-modified': stored } = headers;
  return {
    ETag: etag,
    ContentLength: length === undefined ? undefined : Number(length),
    LastModified: stored === undefined ? undefined : new Date(stored),
    Metadata: { sha256: headers[`${META}sha256`], mtime: headers[`${META}mtime`] },
  };
}

/** An unread body would keep its connection out of the pool. */
function drained({ headers, body }: Reply): Fields {
  body.resume();
  return headers;
}

async function readText(body: Readable): Promise<string> {
  let text = '';
  for await (const chunk of body.setEncoding('utf8')) text += chunk as string;
  return text;
}
