import type {
  CallOptions,
  Download,
  DownloadOptions,
  ListOptions,
  NamingRules,
  RemoteFileInfo,
  RootOptions,
  StorageAdapter,
  StreamUploadOptions,
  UploadOptions,
  UploadSource,
  WriteOptions,
} from '@cloud-sync/core';
import { Committer } from './write/committer.js';
import { type FolderAdapterOptions, rootPathOf } from './config.js';
import { downloadFile, downloadStream, hashFile } from './read/download.js';
import { translate } from './service/errors.js';
import { listFiles } from './read/listing.js';
import { assertNotEvicted, locate, problemWith } from './tree/locate.js';
import { deleteFile, moveFile, moveFolder } from './write/move.js';
import { assertApart } from './tree/overlap.js';
import { Root } from './tree/root.js';
import { Uploader } from './write/upload.js';

/**
 * Another directory, such as one on a NAS or a USB disk, as the remote. Files are stored as plain
 * files, and several processes can sync with one directory at once.
 */
export class FolderAdapter implements StorageAdapter {
  /** High, because writes that run together share one lock and one flush of their folder. */
  readonly concurrency: number = 32;
  /** Each write checks `expected` and commits under a lock that all `FolderAdapter`s respect. */
  readonly conditionalWrites: boolean = true;

  readonly #root: Root;
  readonly #committer: Committer;
  readonly #uploader: Uploader;

  /** Creates nothing. Throws `INVALID_OPTION` if `path` names no folder. */
  constructor(options: FolderAdapterOptions | { path: string | URL }) {
    this.#root = new Root(rootPathOf(options));
    this.#committer = new Committer(this.#root);
    this.#uploader = new Uploader(this.#root, this.#committer);
  }

  /** The directory, as an absolute path. */
  get path(): string {
    return this.#root.path;
  }

  /** The names that the directory's disk can hold. */
  get naming(): NamingRules {
    return { caseInsensitive: this.#root.foldsCase, problemWith };
  }

  /** Tells this directory from a copy and from another disk. It follows a disk to a new mount point. */
  id(options: RootOptions = {}): Promise<string> {
    return this.#onRoot('identify', options, () => this.#root.id(options));
  }

  /** Rejects with `INVALID_LOCAL_PATH` if either folder contains the other, also through links. */
  checkLocalPath(localPath: string): Promise<void> {
    return this.#onRoot(`compare "${localPath}" with`, {}, () => assertApart(localPath, this.path));
  }

  /**
   * Creates the directory and its marker, and removes the temporary files of dead processes.
   * Rejects with `REMOTE_NOT_FOUND` if an earlier run synced with a directory that is now gone.
   */
  ensureFolder(options: RootOptions = {}): Promise<void> {
    return this.#onRoot('prepare', options, () => this.#root.ensure(options));
  }

  /** Lists every plain file: with its `sha256`, or with no file read if `known` is given. */
  listFiles(options: ListOptions = {}): Promise<Map<string, RemoteFileInfo>> {
    return this.#onRoot('list', options, () => listFiles(this.#root, options));
  }

  /** Describes one file, reading it for its `sha256`, or gives null. */
  statFile(path: string, options: CallOptions = {}): Promise<RemoteFileInfo | null> {
    return this.#onFile('read', path, options, async () => {
      const place = await locate(this.#root, path);
      const info = await hashFile(place, options);
      if (info) return this.#root.vetted(info);
      await this.#root.assertUnchanged();
      await assertNotEvicted(this.#root, place);
      return null;
    });
  }

  /** Gives a file's bytes. */
  downloadFile(path: string, options: CallOptions = {}): Promise<Uint8Array> {
    return this.#onFile('read', path, options, () => downloadFile(this.#root, path, options));
  }

  /** Streams a file. The body fails with `REMOTE_CHANGED` if the file is edited meanwhile. */
  downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    return this.#onFile('read', path, options, () => downloadStream(this.#root, path, options));
  }

  /** Creates or replaces a file, atomically and flushed. A replaced file's rights are kept. */
  uploadFile(
    path: string,
    content: Uint8Array,
    options: UploadOptions = {},
  ): Promise<RemoteFileInfo> {
    return this.#onFile('write', path, options, () =>
      this.#uploader.uploadFile(path, content, options),
    );
  }

  /** Like `uploadFile`, in parts that any process can resume for a week. */
  uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    return this.#onFile('write', path, options, () =>
      this.#uploader.uploadStream(path, source, options),
    );
  }

  /** Removes the parts of an unfinished upload. */
  abortUpload(path: string, session: string, options: CallOptions = {}): Promise<void> {
    return this.#onFile('abort the upload of', path, options, () =>
      this.#uploader.abortUpload(session),
    );
  }

  /** Deletes a file for good, and the folders that this leaves empty. */
  deleteFile(path: string, options: WriteOptions = {}): Promise<void> {
    return this.#onFile('delete', path, options, () =>
      deleteFile(this.#root, this.#committer, path, options),
    );
  }

  /** Renames a file, also by case alone. */
  moveFile(from: string, to: string, options: WriteOptions = {}): Promise<RemoteFileInfo> {
    return this.#onFile('move', from, options, () =>
      moveFile(this.#root, this.#committer, { from, to }, options),
    );
  }

  /** Renames a folder with all that is in it. */
  moveFolder(from: string, to: string, options: CallOptions = {}): Promise<void> {
    return this.#onFile('move', from, options, () =>
      moveFolder(this.#root, this.#committer, { from, to }, options),
    );
  }

  async #onRoot<T>(verb: string, { signal }: CallOptions, call: () => Promise<T>): Promise<T> {
    try {
      signal?.throwIfAborted();
      return await call();
    } catch (error) {
      signal?.throwIfAborted();
      throw translate(error, `${verb} the remote folder "${this.path}"`);
    }
  }

  async #onFile<T>(
    verb: string,
    path: string,
    options: CallOptions,
    call: () => Promise<T>,
  ): Promise<T> {
    try {
      options.signal?.throwIfAborted();
      return await call();
    } catch (error) {
      // When the disk is gone, that is the fault to report, and not what it did to one file.
      await this.#onRoot('find', options, () => this.#root.assertUnchanged());
      throw translate(error, `${verb} "${path}" in the remote folder`, path);
    }
  }
}
