import type { ServiceInputTypes, ServiceOutputTypes } from '@aws-sdk/client-s3';
import type { CallOptions } from '@cloud-sync/core';
import { untilAborted } from '@cloud-sync/core/kit';
import { type Payload, withBody } from './body.js';
import { type Client, type Connection, createClient } from './client.js';
import { directTransport } from './direct-transport.js';
import { ErrorReply, notS3, takenForKey, translate } from './errors.js';
import { Recovery } from './recovery.js';
import { type Command, SdkTransport } from './sdk-transport.js';
import type {
  Body,
  Channel,
  Headers,
  ListPage,
  ListQuery,
  ObjectBody,
  ObjectHead,
  PutFields,
  Transport,
} from './transport.js';
import { REQUEST, takeTurn } from './turns.js';

/** One request a call, by path. Rejects with a `SyncError`, or with the signal's reason. */
export class Api {
  readonly client: Client;
  readonly bucket: string;
  readonly prefix: string;
  /** Directory buckets sign by session and list in no order. */
  readonly isDirectoryBucket: boolean;
  /** The headers of the latest reply, which show the server's clock and make. */
  lastReply: Headers = {};
  readonly #channel: Channel;
  readonly #recovery: Recovery;
  readonly #sdk: SdkTransport;
  #acceptedEncoding = 'gzip';
  #transport?: Transport;
  #connecting?: Promise<Transport>;

  constructor(connection: Connection) {
    this.client = connection.client ?? createClient(connection);
    this.bucket = connection.bucket;
    this.prefix = connection.prefix;
    this.isDirectoryBucket = /--xa?-s3$/.test(this.bucket);
    this.#channel = {
      bucket: this.bucket,
      headers: connection.requesterPays ? { 'x-amz-request-payer': 'requester' } : {},
      onReply: (headers) => (this.lastReply = headers),
    };
    this.#recovery = new Recovery(this.client);
    this.#sdk = new SdkTransport(this.client, this.#channel);
    if (connection.client || this.isDirectoryBucket) this.#transport = this.#sdk;
  }

  /** The fields that address a file in an SDK command. */
  locate(path: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + path };
  }

  list(query: ListQuery, options: CallOptions): Promise<ListPage> {
    return this.#run('list', undefined, options, async (transport) => {
      const page = await transport.list(query, options.signal).catch((error: unknown) => {
        const isKey = error instanceof ErrorReply && error.serviceCode === 'NoSuchKey';
        throw isKey ? takenForKey(this.bucket) : error;
      });
      // Read as an empty folder, such a reply would look as if every file had been deleted.
      if (page.IsTruncated === undefined) throw notS3('complete listing');
      return page;
    });
  }

  head(path: string, options: CallOptions): Promise<ObjectHead> {
    return this.#read('look up', path, options, (transport, headers) =>
      transport.head(this.prefix + path, headers, options.signal),
    );
  }

  get(path: string, range: string | undefined, options: CallOptions): Promise<ObjectBody> {
    return this.#read('download', path, options, (transport, headers) =>
      transport.get(this.prefix + path, { range, ...headers }, options.signal),
    );
  }

  put(
    path: string,
    fields: PutFields,
    payload: Payload,
    options: CallOptions,
  ): Promise<ObjectHead & { ETag: string }> {
    return this.#upload(path, payload, options, (transport, body, signal) =>
      transport.put(this.prefix + path, fields, body, signal),
    );
  }

  async delete(path: string, ifMatch: string | undefined, options: CallOptions): Promise<void> {
    await this.#run('delete', path, options, (transport) =>
      transport.delete(this.prefix + path, ifMatch, options.signal),
    );
  }

  /** For the rarer requests, which are not worth a direct path. `verb` completes "Could not …". */
  send<Input extends ServiceInputTypes, Output extends ServiceOutputTypes>(
    verb: string,
    path: string,
    options: CallOptions,
    command: () => Command<Input, Output>,
  ): Promise<Output> {
    return this.#run(verb, path, options, () => this.#sdk.send(command(), options.signal));
  }

  /** Like `send`, for a command that carries content. */
  sendContent<Input extends ServiceInputTypes, Output extends ServiceOutputTypes & ObjectHead>(
    path: string,
    payload: Payload,
    options: CallOptions,
    command: (body: Body) => Command<Input, Output>,
  ): Promise<ObjectHead & { ETag: string }> {
    return this.#upload(path, payload, options, (_transport, body, signal) =>
      this.#sdk.send(command(body), signal, { body }),
    );
  }

  /** Turns a fault into the error that the engine is given. */
  errorOf(error: unknown, verb: string, path: string | undefined, options: CallOptions): unknown {
    if (options.signal?.aborted) return options.signal.reason;
    return translate(error, `${verb} s3://${this.bucket}/${this.prefix}${path ?? ''}`, path);
  }

  /**
   * R2 and Google unpack an object that is stored in gzip, unless the request accepts gzip. A web
   * server in front may take that as leave to pack any other, so it is then asked again without.
   */
  #read<T extends ObjectHead & Partial<ObjectBody>>(
    verb: string,
    path: string,
    options: CallOptions,
    request: (transport: Transport, headers: Headers) => Promise<T>,
  ): Promise<T> {
    return this.#run(verb, path, options, async (transport) => {
      const accepted = this.#acceptedEncoding;
      let reply = await request(transport, { 'accept-encoding': accepted });
      if (accepted === 'gzip' && isPackedOnTheWay(reply)) {
        reply.Body?.destroy();
        this.#acceptedEncoding = 'identity';
        reply = await request(transport, { 'accept-encoding': 'identity' });
      }
      if (!reply.ETag) reply.Body?.destroy();
      return withEtag(reply);
    });
  }

  #upload(
    path: string,
    payload: Payload,
    options: CallOptions,
    request: (transport: Transport, body: Body, signal?: AbortSignal) => Promise<ObjectHead>,
  ): Promise<ObjectHead & { ETag: string }> {
    const { signal, onActivity } = options;
    return this.#run('upload', path, options, async (transport) => {
      const how = { signal, onActivity, needsMd5: this.#recovery.needsMd5 };
      return withEtag(await withBody(payload, how, (...sent) => request(transport, ...sent)));
    });
  }

  async #run<T>(
    verb: string,
    path: string | undefined,
    options: CallOptions,
    request: (transport: Transport) => Promise<T>,
  ): Promise<T> {
    try {
      const transport = this.#transport ?? (await untilAborted(this.#connect(), options.signal));
      await takeTurn(REQUEST);
      const result = await this.#recovery.run(() => {
        options.signal?.throwIfAborted();
        return request(transport);
      });
      options.onActivity?.();
      return result;
    } catch (error) {
      throw this.errorOf(error, verb, path, options);
    }
  }

  #connect(): Promise<Transport> {
    this.#connecting ??= directTransport(this.client, this.#channel, this.#sdk)
      .then((direct) => (this.#transport = direct ?? this.#sdk))
      .finally(() => (this.#connecting = undefined));
    return this.#connecting;
  }
}

/** What is packed as it is sent has no length beforehand, or is marked as not the stored bytes. */
function isPackedOnTheWay({ ContentEncoding, ContentLength, ETag = '' }: ObjectHead): boolean {
  return ContentEncoding === 'gzip' && (ContentLength === undefined || /^W\/|-gzip"$/.test(ETag));
}

function withEtag<T extends ObjectHead>(reply: T): T & { ETag: string } {
  if (!reply.ETag) throw notS3('ETag');
  return reply as T & { ETag: string };
}
