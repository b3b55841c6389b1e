import type { IncomingMessage } from 'node:http';
import type { CallOptions } from '@cloud-sync/core';
import { debug, parseJson } from '@cloud-sync/core/kit';
import type { NetworkSession } from 'box-node-sdk/networking';
import { type BoxAdapterOptions, isBoxClient, type Settings } from '../config.js';
import { codeOf, connectionFault, isSuccess, type Purpose, type Reply, refusal } from './errors.js';
import { Tokens } from '../auth/tokens.js';
import {
  headOf,
  type Incoming,
  type Outgoing,
  openStream,
  readResponse,
  sendThroughSdk,
  sessionOf,
} from './transport.js';

const MAX_REDIRECTS = 5;

/** A call to Box. */
export interface BoxRequest extends Purpose, Omit<Outgoing, 'headers'> {
  /** A whole URL, or a path beneath `baseUrl`. */
  url: string;
  query?: Record<string, string | undefined>;
  headers?: Record<string, string | undefined>;
}

/** The reply to a download. Only a success has a `body`, which the caller must read or destroy. */
export interface ContentReply extends Reply {
  body?: IncomingMessage;
}

/** Sends signed requests. Passing faults are thrown; any other reply is the caller's to judge. */
export class Api {
  readonly settings: Settings;
  readonly tokens: Tokens;
  readonly #session: NetworkSession;

  constructor(settings: Settings, auth: BoxAdapterOptions['auth']) {
    this.settings = settings;
    this.tokens = Tokens.of(auth);
    this.#session = sessionOf(isBoxClient(auth) ? auth.networkSession : undefined);
  }

  send(request: BoxRequest, options: CallOptions): Promise<Reply> {
    return this.#signed(request, options, async (outgoing) => {
      const incoming = outgoing.content
        ? await readResponse(await openStream(this.#session, outgoing, options), options)
        : await sendThroughSdk(this.#session, outgoing, options);
      return replyOf(incoming, outgoing);
    });
  }

  download(request: BoxRequest, options: CallOptions): Promise<ContentReply> {
    return this.#signed(request, options, async (first): Promise<ContentReply> => {
      let outgoing = first;
      for (let redirects = 0; ; redirects++) {
        const body = await openStream(this.#session, outgoing, options);
        const head = { ...headOf(body), data: undefined };
        if (isSuccess(head)) return { ...head, body };
        const reply = replyOf(await readResponse(body, options), first);
        const next = redirects < MAX_REDIRECTS && redirectOf(reply, outgoing);
        if (!next) return reply;
        outgoing = next;
      }
    });
  }

  async #signed<T extends Reply>(
    request: BoxRequest,
    { signal }: CallOptions,
    exchange: (outgoing: Outgoing) => Promise<T>,
  ): Promise<T> {
    const attempt = async (authorization: string): Promise<T> => {
      signal?.throwIfAborted();
      try {
        return await exchange(this.#outgoing(request, authorization));
      } catch (error) {
        signal?.throwIfAborted();
        throw connectionFault(error, request);
      }
    };
    signal?.throwIfAborted();
    const authorization = await this.tokens.current(signal);
    let reply = await attempt(authorization);
    if (reply.status === 401) {
      const renewed = await this.tokens.renewed(authorization, signal);
      if (renewed !== authorization) reply = await attempt(renewed);
    }
    debug(`box: ${request.doing}: ${reply.status} ${codeOf(reply) ?? ''}`);
    if (concernsNoCaller(reply)) throw refusal(reply, request);
    return reply;
  }

  #outgoing(request: BoxRequest, authorization: string): Outgoing {
    const url = new URL(
      request.url.startsWith('/') ? this.settings.baseUrl + request.url : request.url,
    );
    for (const [name, value] of Object.entries(defined(request.query))) {
      url.searchParams.set(name, value);
    }
    const headers = { ...defined(request.headers), Authorization: authorization };
    return { ...request, url: url.href, headers };
  }
}

/** True for replies that say nothing about the item, so that no caller has a better answer. */
function concernsNoCaller(reply: Reply): boolean {
  if ([401, 408, 429].includes(reply.status) || reply.status >= 500) return true;
  return ['name_temporarily_reserved', 'operation_blocked_temporary'].includes(codeOf(reply) ?? '');
}

function replyOf({ status, headers, text }: Incoming, request: Outgoing): Reply {
  // Errors quote a refusal, and a gateway may have echoed the request into it.
  const token = request.headers.Authorization?.replace(/^Bearer /, '') ?? '';
  const safe = status >= 400 && token.length >= 8 ? text.replaceAll(token, '[redacted]') : text;
  return { status, headers, data: parseJson(safe) };
}

function redirectOf({ status, headers }: Reply, request: Outgoing): Outgoing | undefined {
  if (status < 300 || status >= 400 || !headers.location) return undefined;
  const [from, to] = [new URL(request.url), new URL(headers.location, request.url)];
  if (to.protocol !== 'https:' && to.protocol !== from.protocol) return undefined;
  const kept = to.origin === from.origin ? request.headers : { Range: request.headers.Range };
  return { method: 'GET', url: to.href, headers: defined(kept) };
}

function defined(values: Record<string, string | undefined> = {}): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}
