import type { ServiceInputTypes, ServiceOutputTypes } from '@aws-sdk/client-s3';
import type { CallOptions } from '@cloud-sync/core';
import { untilAborted } from '@cloud-sync/core/kit';
import { type Client, createClient } from './client.js';
import type { Settings } from './config.js';
import { notS3, translate } from './errors.js';
import { type Payload, withBody } from './transport/body.js';
import { directTransport } from './transport/direct-transport.js';
import { Recovery } from './transport/recovery.js';
import { type Command, sdkTransport, sendOnce } from './transport/sdk-transport.js';
import type {
  Body,
  ListPage,
  ListQuery,
  ObjectBody,
  ObjectHead,
  PutFields,
  Transport,
} from './transport/transport.js';

/** One request a call, by path. Rejects with a `SyncError`, or with the signal's reason. */
export class Api {
  readonly client: Client;
  readonly bucket: string;
  readonly prefix: string;
  /** Directory buckets sign by session and list in no order. */
  readonly isDirectoryBucket: boolean;
  readonly #recovery: Recovery;
  #transport?: Transport;
  #connecting?: Promise<Transport>;

  constructor(settings: Settings) {
    this.client = settings.client ?? createClient(settings);
    this.bucket = settings.bucket;
    this.prefix = settings.prefix;
    this.isDirectoryBucket = /--xa?-s3$/.test(this.bucket);
    this.#recovery = new Recovery(this.client);
    if (settings.client || this.isDirectoryBucket) {
      this.#transport = sdkTransport(this.client, this.bucket);
    }
  }

  /** The fields that address a file in an SDK command. */
  locate(path: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + path };
  }

  list(query: ListQuery, options: CallOptions): Promise<ListPage> {
    return this.#run('list', undefined, options, async (transport) => {
      const page = await transport.list(query, options.signal);
      // Read as an empty folder, such a reply would look as if every file had been deleted.
      if (page.IsTruncated === undefined) throw notS3('complete listing');
      return page;
    });
  }

  head(path: string, options: CallOptions): Promise<ObjectHead> {
    return this.#run('look up', path, options, async (transport) =>
      withEtag(await transport.head(this.prefix + path, options.signal)),
    );
  }

  get(path: string, offset: number, options: CallOptions): Promise<ObjectBody> {
    const range = offset > 0 ? `bytes=${offset}-` : undefined;
    return this.#run('download', path, options, async (transport) => {
      const object = await transport.get(this.prefix + path, range, options.signal);
      if (!object.ETag) object.Body.destroy();
      return withEtag(object);
    });
  }

  put(
    path: string,
    fields: PutFields,
    payload: Payload,
    options: CallOptions,
  ): Promise<{ ETag: string }> {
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
    return this.#run(verb, path, options, () => sendOnce(this.client, command(), options.signal));
  }

  /** Like `send`, for a command that carries content. */
  sendContent<Input extends ServiceInputTypes, Output extends ServiceOutputTypes & ObjectHead>(
    path: string,
    payload: Payload,
    options: CallOptions,
    command: (body: Body) => Command<Input, Output>,
  ): Promise<{ ETag: string }> {
    return this.#upload(path, payload, options, (_transport, body, signal) =>
      sendOnce(this.client, command(body), signal, body),
    );
  }

  /** Turns a fault into the error that the engine is given. */
  errorOf(error: unknown, verb: string, path: string | undefined, options: CallOptions): unknown {
    if (options.signal?.aborted) return options.signal.reason;
    return translate(error, `${verb} s3://${this.bucket}/${this.prefix}${path ?? ''}`, path);
  }

  #upload(
    path: string,
    payload: Payload,
    options: CallOptions,
    request: (transport: Transport, body: Body, signal?: AbortSignal) => Promise<ObjectHead>,
  ): Promise<{ ETag: string }> {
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
    this.#connecting ??= directTransport(this.client, this.bucket)
      .then((direct) => (this.#transport = direct ?? sdkTransport(this.client, this.bucket)))
      .finally(() => (this.#connecting = undefined));
    return this.#connecting;
  }
}

function withEtag<T extends ObjectHead>(reply: T): T & { ETag: string } {
  if (!reply.ETag) throw notS3('ETag');
  return reply as T & { ETag: string };
}
