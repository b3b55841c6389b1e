import type {
  CallOptions,
  Download,
  DownloadOptions,
  ListOptions,
  NamingRules,
  RemoteFileInfo,
  StorageAdapter,
  StreamUploadOptions,
  UploadOptions,
  UploadSource,
  WriteOptions,
} from '@cloud-sync/core';
import { collectBytes, sha256Of, sourceOf } from '@cloud-sync/core/kit';
import { Api } from './service/api.js';
import { MIN_CHUNKED_BYTES, uploadChunked } from './write/chunked-upload.js';
import { type BoxAdapterOptions, settingsOf } from './config.js';
import { deleteFile } from './write/delete.js';
import { download } from './read/download.js';
import { Folders } from './tree/folders.js';
import { IdCache } from './tree/id-cache.js';
import { infoOf } from './service/items.js';
import { listFiles } from './read/listing.js';
import { lookUp } from './tree/lookup.js';
import { Metadata } from './service/metadata.js';
import { moveFile } from './write/move.js';
import { assertSafe, assertStorable, NAMING } from './tree/names.js';
import type { Remote } from './tree/remote.js';
import { checkRoot, identityOf } from './tree/root.js';
import { uploadBytes, uploadWhole } from './write/single-upload.js';
import { UploadSession } from './write/upload-session.js';

/** Stores the synced files in a Box folder, as ordinary files and folders. */
export class BoxAdapter implements StorageAdapter {
  /** Box allows a user about 16 calls and 4 uploads a second, so more would only be throttled. */
  readonly concurrency: number = 6;
  /** Every write looks at its file just before, and then carries `If-Match`. */
  readonly conditionalWrites: boolean = true;
  /** Box ignores case, and forbids backslashes, control characters and a trailing space. */
  readonly naming: NamingRules = NAMING;
  /** The most that any plan takes in one file. Box itself refuses at the account's own limit. */
  readonly maxFileBytes: number = 500 * 1024 ** 3;

  readonly #remote: Remote;
  /** True between a run's `ensureFolder` and its `id`, so that the run asks for one token. */
  #runHasToken = false;

  /** Makes no request. Throws `INVALID_OPTION` for an option that can't work. */
  constructor(options: BoxAdapterOptions) {
    const api = new Api(settingsOf(options), options.auth);
    const ids = new IdCache();
    this.#remote = {
      rootId: api.settings.rootFolderId,
      api,
      ids,
      metadata: new Metadata(api),
      folders: new Folders(api, ids),
      pinsVersions: true,
    };
  }

  /** Rejects with `REMOTE_NOT_FOUND` unless the root folder exists. */
  async ensureFolder(options: CallOptions = {}): Promise<void> {
    this.#remote.api.tokens.forget();
    await checkRoot(this.#remote, options);
    this.#runHasToken = true;
  }

  /** Names the root folder, and for folder `0` the account too. */
  readonly id = async (options: CallOptions = {}): Promise<string> => {
    if (!this.#runHasToken) this.#remote.api.tokens.forget();
    this.#runHasToken = false;
    return identityOf(this.#remote, options);
  };

  /** Lists every file. `sha256` is null for a version that another client stored. */
  async listFiles(options: ListOptions = {}): Promise<Map<string, RemoteFileInfo>> {
    return listFiles(this.#remote, options);
  }

  /** Describes one file as it is now, or gives null if there is none. */
  async statFile(path: string, options: CallOptions = {}): Promise<RemoteFileInfo | null> {
    assertSafe(path);
    const { file } = await lookUp(this.#remote, path, options);
    return file ? infoOf(file, path) : null;
  }

  /** Creates a file or adds a version. Rejects with `INVALID_NAME` if a twin has the name. */
  async uploadFile(
    path: string,
    content: Uint8Array,
    options: UploadOptions = {},
  ): Promise<RemoteFileInfo> {
    assertStorable(path);
    if (content.length < MIN_CHUNKED_BYTES)
      return uploadBytes(this.#remote, path, content, options);
    const source = sourceOf(content, options.sha256 ?? sha256Of(content), options);
    return uploadChunked(this.#remote, path, source, options);
  }

  /** Like `uploadFile`. From 20 MiB on it sends parts, and a later process can resume. */
  async uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    assertStorable(path);
    const upload = source.sizeBytes < MIN_CHUNKED_BYTES ? uploadWhole : uploadChunked;
    return upload(this.#remote, path, source, options);
  }

  /** Discards the parts of an unfinished `uploadStream`. */
  async abortUpload(path: string, session: string, options: CallOptions = {}): Promise<void> {
    await UploadSession.parse(this.#remote.api, path, session)?.abort(options);
  }

  /** Gives a file's bytes, checked against Box's SHA-1. */
  async downloadFile(path: string, options: CallOptions = {}): Promise<Uint8Array> {
    return collectBytes((await this.downloadStream(path, options)).body);
  }

  /** Streams one version of a file, from `offset` on. */
  async downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    assertSafe(path);
    return download(this.#remote, path, options);
  }

  /** Moves a file to Box's trash, and removes the folders that this leaves empty. */
  async deleteFile(path: string, options: WriteOptions = {}): Promise<void> {
    assertSafe(path);
    await deleteFile(this.#remote, path, options);
  }

  /** Moves or renames a file in Box, where it keeps its versions, comments and links. */
  async moveFile(from: string, to: string, options: WriteOptions = {}): Promise<RemoteFileInfo> {
    assertSafe(from);
    assertStorable(to);
    return moveFile(this.#remote, { from, to }, options);
  }
}
