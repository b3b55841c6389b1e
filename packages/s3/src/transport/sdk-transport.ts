import type { Readable } from 'node:stream';
import {
  type $Command,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3ClientResolvedConfig,
  type ServiceInputTypes,
  type ServiceOutputTypes,
} from '@aws-sdk/client-s3';
import type { Client } from '../client.js';
import { ErrorReply } from '../errors.js';
import type { Body, Transport, WireRequest } from './transport.js';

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

/** Sends everything through `client.send`, and so through all of the client's middleware. */
export function sdkTransport(client: Client, Bucket: string): Transport {
  return {
    list: (query, signal) =>
      sendOnce(client, new ListObjectsV2Command({ Bucket, EncodingType: 'url', ...query }), signal),
    head: (Key, signal) => sendOnce(client, new HeadObjectCommand({ Bucket, Key }), signal),
    async get(Key, Range, signal) {
      const output = await sendOnce(client, new GetObjectCommand({ Bucket, Key, Range }), signal);
      return { ...output, Body: output.Body as Readable };
    },
    put(Key, fields, body, signal) {
      const input = { Bucket, Key, ...fields, Body: body.bytes, ContentMD5: body.md5 };
      return sendOnce(client, new PutObjectCommand(input), signal, body);
    },
    delete: (Key, IfMatch, signal) =>
      sendOnce(client, new DeleteObjectCommand({ Bucket, Key, IfMatch }), signal),
  };
}

/** Sends a command with the SDK's retries off, leaving the client as it is for its other users. */
export async function sendOnce<Input extends ServiceInputTypes, Output extends ServiceOutputTypes>(
  client: Client,
  command: Command<Input, Output>,
  abortSignal: AbortSignal | undefined,
  body?: Body,
): Promise<Output> {
  command.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as WireRequest;
      // Spares the signer from hashing the content again, unless some middleware replaced it.
      if (body && request.body === body.bytes)
        request.headers['x-amz-content-sha256'] = body.sha256;
      return next(args);
    },
    { name: 'retryMiddleware', step: 'finalizeRequest', priority: 'high', override: true },
  );
  if (body) {
    // The SDK is given bytes, and the stream goes in last. Given a stream, it would leave the
    // content unsigned or frame it in a way that many servers refuse.
    command.middlewareStack.add(
      (next) => (args) => {
        const request = args.request as WireRequest;
        if (request.body === body.bytes) request.body = body.open();
        return next(args);
      },
      { step: 'deserialize', priority: 'low' },
    );
  }
  try {
    return await client.send(command, { abortSignal });
  } catch (error) {
    throw replyOf(error as SdkError) ?? error;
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
