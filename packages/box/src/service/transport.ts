import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline } from 'node:stream/promises';
import { type CallOptions, SyncError } from '@cloud-sync/core';
import { collectBytes, fieldOf, untilAborted } from '@cloud-sync/core/kit';
import {
  type FetchOptionsInput,
  type FetchResponse,
  NetworkSession,
  type RetryStrategy,
  userAgentHeader,
} from 'box-node-sdk/networking';
import { onAbort } from './waiting.js';

/** One HTTP request. */
export interface Outgoing {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  url: string;
  headers: Record<string, string>;
  json?: FetchOptionsInput['data'];
  /** File content. `chunks` is called anew for each attempt. */
  content?: { length: number; chunks(): AsyncIterable<Uint8Array> };
}

/** One HTTP response. */
export interface Incoming {
  status: number;
  headers: Record<string, string | undefined>;
  text: string;
}

/** The SDK's retries ignore Retry-After, repeat writes blindly and sleep through an abort. */
export const NO_RETRIES: RetryStrategy = { shouldRetry: async () => false, retryAfter: () => 0 };

/** `timeout` closes idle connections before a server or a router silently does. */
const KEEP_ALIVE = { keepAlive: true, timeout: 5000 };

/** The app's network settings, or the SDK's defaults, with connections kept alive. */
export function sessionOf(given: NetworkSession = new NetworkSession({})): NetworkSession {
  const agent: unknown = given.agent;
  const madeBySdk = typeof fieldOf(agent, 'getProxyForUrl') === 'function';
  // The session forgets the options that its agent was made with, such as a private CA.
  const agentOptions = fieldOf(agent, 'connectOpts') as object | undefined;
  if (!madeBySdk || fieldOf(agentOptions, 'keepAlive') !== undefined) return given;
  return given.withCustomAgentOptions({ ...KEEP_ALIVE, ...agentOptions });
}

/**
 * Sends an API call through the SDK's network client. The typed methods and `makeRequest` sit on
 * the same client, but lose error bodies, a commit's attributes or the abort signal.
 */
export async function sendThroughSdk(
  session: NetworkSession,
  request: Outgoing,
  options: CallOptions,
): Promise<Incoming> {
  const controller = new AbortController();
  const unlink = onAbort(options.signal, (reason) => controller.abort(reason));
  // The SDK's error for a refusal has no body, but its retry strategy is shown the whole response.
  let shown: FetchResponse | undefined;
  const retryStrategy: RetryStrategy = {
    ...NO_RETRIES,
    shouldRetry: async (_request, response) => {
      shown = response;
      // Stops the SDK here, before it follows a redirect with the token.
      if (response.status >= 300) throw new Error('refused');
      return false;
    },
  };
  const agent = watchingForCuts(session.agent, () => controller.abort(cutShort()));
  const exchange = async (): Promise<Incoming> => {
    const { status, headers, content } = await session.networkClient
      .fetch({
        method: request.method,
        url: request.url,
        headers: request.headers,
        contentType: request.headers['Content-Type'],
        data: request.json,
        responseFormat: 'binary',
        networkSession: Object.assign(Object.create(session), { agent, retryStrategy }),
        cancellationToken: controller.signal,
      })
      .catch((error: unknown) => {
        if (shown?.status) return shown;
        throw error;
      });
    return { status, headers, text: content ? await textFrom(content, options) : '' };
  };
  return untilAborted(exchange(), controller.signal).finally(unlink);
}

/** The SDK neither ends nor fails a body that is cut short, so its requests are watched for it. */
function watchingForCuts(agent: NetworkSession['agent'], onCut: () => void): unknown {
  const addRequest = fieldOf(agent, 'addRequest');
  if (typeof addRequest !== 'function') return agent;
  return Object.assign(Object.create(agent), {
    addRequest(request: ClientRequest, ...rest: unknown[]): void {
      request.once('response', (response) => {
        response.once('close', () => response.complete || onCut());
      });
      addRequest.call(agent, request, ...rest);
    },
  });
}

/**
 * Opens a request for file content on the session's agent, with its headers. The SDK's client
 * would first copy an upload into memory several times over, and then send it in one burst.
 */
export function openStream(
  session: NetworkSession,
  request: Outgoing,
  options: CallOptions,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const { method, url, content } = request;
    const outgoing = (url.startsWith('https:') ? https : http).request(url, {
      method,
      agent: session.agent as http.Agent,
      headers: {
        'User-Agent': userAgentHeader,
        ...request.headers,
        ...(content && { 'Content-Length': content.length }),
        // A download's second hop is another host, which gets neither the token nor As-User.
        ...(request.headers.Authorization && session.additionalHeaders),
      },
    });
    const fail = (error: unknown): void => {
      reject(error);
      outgoing.destroy();
    };
    outgoing.on('error', reject);
    outgoing.once('close', onAbort(options.signal, fail));
    outgoing.once('response', (response) => {
      options.onActivity?.();
      // Box can refuse before it has read the content, whose memory is about to be reused.
      response.once('end', () => outgoing.writableFinished || outgoing.destroy());
      resolve(response);
    });
    if (content) pipeline(showingLife(content.chunks(), options), outgoing).catch(reject);
    else outgoing.end();
  });
}

/** Reads a small response whole. */
export async function readResponse(
  response: IncomingMessage,
  options: CallOptions,
): Promise<Incoming> {
  return { ...headOf(response), text: await textFrom(response, options) };
}

export function headOf(response: IncomingMessage): Omit<Incoming, 'text'> {
  const headers = Object.entries(response.headers).map(([name, value]) => [name, String(value)]);
  return { status: response.statusCode ?? 0, headers: Object.fromEntries(headers) };
}

async function textFrom(body: AsyncIterable<Uint8Array>, options: CallOptions): Promise<string> {
  options.onActivity?.();
  return new TextDecoder().decode(await collectBytes(body, options.onActivity));
}

async function* showingLife(
  chunks: AsyncIterable<Uint8Array>,
  options: CallOptions,
): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    yield chunk;
    options.onActivity?.();
  }
}

function cutShort(): SyncError {
  return new SyncError('NETWORK', 'A reply from Box was cut short. Check the connection.');
}
