import type { Readable } from 'node:stream';
import {
  type $Command,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3ClientResolvedConfig,
  type ServiceInputTypes,
  type ServiceOutputTypes,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import type { Client } from './connection.js';
import { ErrorReply } from './errors.js';
import {
  type Body,
  type Channel,
  type CompleteFields,
  type Headers,
  type ListPage,
  type ListQuery,
  type ObjectBody,
  type ObjectFields,
  type ObjectHead,
  type PartAddress,
  type PutFields,
  type Transport,
  type WireRequest,
  withFields,
} from './transport.js';

export type Command<Input extends ServiceInputTypes, Output extends ServiceOutputTypes> = $Command<
  Input,
  Output,
  S3ClientResolvedConfig,
  ServiceInputTypes,
  ServiceOutputTypes
>;

interface SdkError extends Error {
  Code?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string> };
}

interface Extras {
  body?: Body;
  /** Added after signing, since servers on the way rewrite some of them. */
  unsigned?: Headers;
}

/** Sends everything through `client.send`, and so through all of the client's middleware. */
export class SdkTransport implements Transport {
  readonly #client: Client;
  readonly #channel: Channel;

  constructor(client: Client, channel: Channel) {
    this.#client = client;
    this.#channel = channel;
  }

  async list(query: ListQuery, signal?: AbortSignal): Promise<ListPage> {
    const Bucket = this.#channel.bucket;
    const command = new ListObjectsV2Command({ Bucket, EncodingType: 'url', ...query });
    const page: ListPage = await this.send(command, signal);
    // A copy, since the caller's middleware may keep the reply and give it again.
    return { ...page, Contents: page.Contents?.slice() };
  }

  head(Key: string, unsigned: Headers, signal?: AbortSignal): Promise<ObjectHead> {
    const command = new HeadObjectCommand({ Bucket: this.#channel.bucket, Key });
    return this.send(command, signal, { unsigned });
  }

  async get(Key: string, headers: Headers, signal?: AbortSignal): Promise<ObjectBody> {
    const { range: Range, ...unsigned } = headers;
    const command = new GetObjectCommand({ Bucket: this.#channel.bucket, Key, Range });
    const output = await this.send(command, signal, { unsigned });
    return { ...output, Body: output.Body as Readable };
  }

  put(Key: string, fields: PutFields, body: Body, signal?: AbortSignal): Promise<ObjectHead> {
    const Bucket = this.#channel.bucket;
    const input = { ...fields, Bucket, Key, Body: body.bytes, ContentMD5: body.md5 };
    return this.send(new PutObjectCommand(input), signal, { body });
  }

  delete(Key: string, IfMatch: string | undefined, signal?: AbortSignal): Promise<unknown> {
    return this.send(
      new DeleteObjectCommand({ Bucket: this.#channel.bucket, Key, IfMatch }),
      signal,
    );
  }

  createUpload(
    Key: string,
    fields: ObjectFields,
    signal?: AbortSignal,
  ): Promise<{ UploadId?: string }> {
    const input = { ...fields, Bucket: this.#channel.bucket, Key };
    return this.send(new CreateMultipartUploadCommand(input), signal);
  }

  putPart(Key: string, part: PartAddress, body: Body, signal?: AbortSignal): Promise<ObjectHead> {
    const Bucket = this.#channel.bucket;
    const input = { ...part, Bucket, Key, Body: body.bytes, ContentMD5: body.md5 };
    return this.send(new UploadPartCommand(input), signal, { body });
  }

  completeUpload(
    Key: string,
    { Parts, ...fields }: CompleteFields,
    signal?: AbortSignal,
  ): Promise<ObjectHead> {
    const input = { ...fields, Bucket: this.#channel.bucket, Key, MultipartUpload: { Parts } };
    return this.send(new CompleteMultipartUploadCommand(input), signal);
  }

  /** Sends a command with the SDK's retries off, leaving the client as it is for its other users. */
  async send<Input extends ServiceInputTypes, Output extends ServiceOutputTypes>(
    command: Command<Input, Output>,
    abortSignal: AbortSignal | undefined,
    { body, unsigned }: Extras = {},
  ): Promise<Output> {
    command.middlewareStack.add(
      (next) => (args) => {
        const request = args.request as WireRequest;
        withFields(request.headers, this.#channel.headers);
        // Spares the signer from hashing the content again, unless some middleware replaced it.
        if (body && request.body === body.bytes)
          request.headers['x-amz-content-sha256'] = body.sha256;
        return next(args);
      },
      { name: 'retryMiddleware', step: 'finalizeRequest', priority: 'high', override: true },
    );
    command.middlewareStack.add(
      (next) => async (args) => {
        const request = args.request as WireRequest;
        withFields(request.headers, unsigned);
        // The SDK is given bytes, and the stream goes in last. Given a stream, it would leave the
        // content unsigned or frame it in a way that many servers refuse.
        if (body && request.body === body.bytes) request.body = body.open();
        const result = await next(args);
        this.#channel.onReply((result.response as { headers: Headers }).headers);
        return result;
      },
      { step: 'deserialize', priority: 'low' },
    );
    try {
      return await this.#client.send(command, { abortSignal });
    } catch (error) {
      throw replyOf(error as SdkError) ?? error;
    }
  }
}

function replyOf(error: SdkError): ErrorReply | undefined {
  const status = error.$metadata?.httpStatusCode;
  if (status === undefined) return undefined;
  const code =
    error.Code ?? (/^(Unknown\w*|NotFound|\w*Error|\d+)$/.test(error.name) ? '' : error.name);
  const message = code && error.message !== 'UnknownError' ? error.message : '';
  return new ErrorReply(status, code, message, error.$response?.headers ?? {});
}
