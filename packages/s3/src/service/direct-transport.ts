import type { Readable } from 'node:stream';
import { HeadObjectCommand } from '@aws-sdk/client-s3';
import { type Client, clockOffsetOf } from './client.js';
import { ErrorReply } from './errors.js';
import {
  type Body,
  type Channel,
  escapeKey,
  type Headers,
  type ObjectHead,
  type Transport,
  type WireRequest,
  withFields,
} from './transport.js';
import { TURN, takeTurn } from './turns.js';
import { parseListPage, textOf } from './xml.js';

type Signer = Awaited<ReturnType<Client['config']['signer']>>;
type AuthScheme = NonNullable<Parameters<Client['config']['signer']>[0]>;

/** What the SDK works out afresh for every request, though it is the same for a whole bucket. */
interface Route {
  /** A request for the empty key. */
  template: WireRequest;
  signer: Signer;
  scheme: AuthScheme;
}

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
  statusCode: number;
  headers: Headers;
  body: Readable;
}

const SAMPLE_KEY = 'key';
const META = 'x-amz-meta-';
const SSE = 'x-amz-server-side-encryption';

/**
 * Feeds the client's signer and request handler directly, since building and running the
 * middleware costs more than the rest of a small request. It is only for a client that the adapter
 * made, whose middleware is known. Gives undefined if the bucket needs more than plain SigV4.
 */
export async function directTransport(
  client: Client,
  channel: Channel,
  sdk: Transport,
): Promise<Transport | undefined> {
  const route = await findRoute(client, channel.bucket);
  if (!route) return undefined;
  const { template, signer, scheme } = route;
  withFields(template.headers, channel.headers);

  async function send(call: Call, abortSignal: AbortSignal | undefined): Promise<Reply> {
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
    withFields(signed.headers, call.unsigned);
    signed.body = call.body?.open();
    const handled = await client.config.requestHandler.handle(signed, { abortSignal });
    const reply = handled.response as Reply;
    channel.onReply(reply.headers);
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
    async put(key, fields, body, signal) {
      const { Metadata, ContentType, IfMatch, IfNoneMatch, ...others } = fields;
      // Only the SDK knows how each of its parameters is spelled on the wire.
      if (Object.keys(others).length > 0) return sdk.put(key, fields, body, signal);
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
