import {
  type CallOptions,
  type Download,
  type DownloadOptions,
  type ListOptions,
  type NamingRules,
  type RemoteFileInfo,
  type RootOptions,
  type StorageAdapter,
  type StreamUploadOptions,
  SyncError,
  type UploadOptions,
  type UploadSource,
  type WriteOptions,
} from '@cloud-sync/core';
import { collectBytes } from '@cloud-sync/core/kit';
import { readOptions, type S3AdapterOptions } from './config.js';
import { download } from './read/download.js';
import { listFiles } from './read/listing.js';
import { stat } from './read/stat.js';
import { Api } from './service/api.js';
import { assertUsablePath, keyLengthProblem, SCRATCH_PATH } from './tree/keys.js';
import { reachFolder } from './tree/root.js';
import { Conditions } from './write/conditions.js';
import { deleteFile } from './write/delete.js';
import { moveFile } from './write/move.js';
import { Probe } from './write/probe.js';
import type { Remote } from './write/remote.js';
import { abortSession } from './write/resumable-upload.js';
import { uploadBytes, uploadSource } from './write/upload.js';

/** Keeps the remote folder in a bucket on Amazon S3 or a compatible service, one object a file. */
export class S3Adapter implements StorageAdapter {
  /** How many transfers run at once by default. */
  readonly concurrency: number = 64;
  /** Every write honours `expected`: through the server, or by a lookup just before. */
  readonly conditionalWrites: boolean = true;
  /** The hash is metadata, which another tool can carry over to other content. */
  readonly hashesAreClaims: boolean = true;
  /** 5 TiB. */
  readonly maxFileBytes: number = 5 * 1024 ** 4;
  /** A key holds 1024 bytes, prefix included. */
  readonly naming: NamingRules = {
    problemWith: (path) => keyLengthProblem(this.#api.prefix, path),
  };

  readonly #api: Api;
  readonly #probe: Probe;
  readonly #remote: Remote;

  /** Makes no request. Throws `INVALID_OPTION`, naming the option, if one is wrong. */
  constructor(options: S3AdapterOptions) {
    const api = new Api(readOptions(options));
    this.#api = api;
    this.#probe = new Probe(api);
    this.#remote = {
      api,
      conditions: new Conditions(api, this.#probe),
      uploadParams: options.uploadParams,
      etagsAreMd5: true,
    };
  }

  /** Names the service, bucket and prefix. Makes no request. */
  readonly id = async (): Promise<string> => {
    const { bucket, prefix } = this.#api;
    return `s3://${await this.#api.serviceName()}/${bucket}/${prefix}`;
  };

  /** Checks that the bucket can be listed. A prefix needs no creating, and a bucket is never made. */
  async ensureFolder(options: RootOptions = {}): Promise<void> {
    this.#probe.startRun();
    const key = `${await this.id()} reached`;
    // A run's listing shows the same, so only a folder's first run spends a request on it.
    if (options.roots?.get(key)) return;
    const { hasScratch } = await reachFolder(this.#api, options);
    if (hasScratch && !options.readOnly) await this.#probe.removeScratch(options);
    options.roots?.set(key, 'yes');
  }

  /** Lists every file. Without `options.known` it also looks each one up, for its hash and time. */
  async listFiles(options: ListOptions = {}): Promise<Map<string, RemoteFileInfo>> {
    this.#probe.startRun();
    const files = await listFiles(this.#api, options);
    const mayTidy = options.known && !options.readOnly;
    if (files.delete(SCRATCH_PATH) && mayTidy) await this.#probe.removeScratch(options);
    return files;
  }

  /** Describes one file as it is now, or gives null if there is none. */
  async statFile(path: string, options: CallOptions = {}): Promise<RemoteFileInfo | null> {
    return stat(this.#api, this.#usable(path), options);
  }

  /** Creates or replaces a file in one request, storing its hash and edit time with it. */
  async uploadFile(
    path: string,
    content: Uint8Array,
    options: UploadOptions = {},
  ): Promise<RemoteFileInfo> {
    return uploadBytes(this.#remote, this.#usable(path), content, options);
  }

  /** Uploads a large file. Above 16 MiB it goes in parts, which a later process can resume. The server copies the parts that have not changed. */
  async uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    if (source.sizeBytes > this.maxFileBytes) {
      const message = `"${path}" is past the limit of 5 TiB for an S3 object. Split it.`;
      throw new SyncError('LIMIT_EXCEEDED', message, { path });
    }
    return uploadSource(this.#remote, this.#usable(path), source, options);
  }

  /** Frees the parts of an unfinished upload, which S3 bills for. */
  async abortUpload(path: string, session: string, options: CallOptions = {}): Promise<void> {
    return abortSession(this.#api, this.#usable(path), session, options);
  }

  /** Gives a file's bytes. Rejects with `NOT_FOUND` if there is none. */
  async downloadFile(path: string, options: CallOptions = {}): Promise<Uint8Array> {
    const { signal, onActivity, state } = options;
    return collectBytes((await this.downloadStream(path, { signal, onActivity, state })).body);
  }

  /** Streams a file from `options.offset` on, with its hash and edit time. With `options.previous` it fetches only what has changed. */
  async downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    return download(this.#api, this.#usable(path), options);
  }

  /** Deletes a file. A missing file is no error. Only a versioned bucket keeps a copy. */
  async deleteFile(path: string, options: WriteOptions = {}): Promise<void> {
    return deleteFile(this.#remote, this.#usable(path), options);
  }

  /** Moves a file of any size on the server, keeping its metadata. */
  async moveFile(from: string, to: string, options: WriteOptions = {}): Promise<RemoteFileInfo> {
    return moveFile(this.#remote, this.#usable(from), this.#usable(to), options);
  }

  #usable(path: string): string {
    assertUsablePath(this.#api.prefix, path);
    return path;
  }
}
