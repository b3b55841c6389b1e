import {
  type CallOptions,
  type Download,
  type DownloadOptions,
  type ListOptions,
  type NamingRules,
  type RemoteFileInfo,
  type StorageAdapter,
  type StreamUploadOptions,
  SyncError,
  type UploadOptions,
  type UploadSource,
  type WriteOptions,
} from '@cloud-sync/core';
import { childOf, foldersAbove, unsafePathReason } from '@cloud-sync/core/kit';
import {
  type AppDataOptions,
  type AppFilesOptions,
  appDataConfig,
  appFilesConfig,
  type Config,
  type UserDriveOptions,
  userDriveConfig,
} from './config.js';
import { downloadFile, downloadStream } from './read/download.js';
import { infoOf } from './service/item.js';
import { listFiles } from './read/listing.js';
import { locate } from './tree/locate.js';
import { moveFile } from './write/move.js';
import { connect, type Remote } from './tree/remote.js';
import { deleteFile } from './write/delete.js';
import type { DriveScope } from './auth/scope.js';
import { abortUpload, uploadFile, uploadStream } from './write/upload.js';

const MAX_FOLDER_DEPTH = 100;

/** A folder on Google Drive as the remote. Make one with the factory for your OAuth scope. */
export class DriveAdapter implements StorageAdapter {
  /** The OAuth scope that this adapter needs. */
  readonly scope: DriveScope;
  /** The sync folder, from the top of the drive or of the app data folder. Empty for the latter itself. */
  readonly folderPath: string;
  /** Drive has no conditional write, so every write looks at the file just before it commits. */
  readonly conditionalWrites: boolean = true;
  /** How many transfers run at once. */
  readonly concurrency: number = 8;
  /** The largest file that Drive takes: 5,120 GiB. */
  readonly maxFileBytes: number = 5120 * 1024 ** 3;
  /** Drive holds any name, in folders up to 100 deep. */
  readonly naming: NamingRules = {
    problemWith: (path) =>
      foldersAbove(childOf(this.folderPath, path)).length > MAX_FOLDER_DEPTH
        ? `Drive nests folders at most ${MAX_FOLDER_DEPTH} deep`
        : undefined,
  };

  readonly #remote: Remote;
  /** Each run asks the app for credentials once: in `ensureFolder`, or for `status` in `id`. */
  #hasJustAsked = false;

  private constructor(config: Config) {
    this.scope = config.scope;
    this.folderPath = config.folderPath;
    this.#remote = connect(config);
  }

  /** Syncs any folder of My Drive or a shared drive. Needs the restricted scope `drive`. */
  static userDrive(options: UserDriveOptions): DriveAdapter {
    return new DriveAdapter(userDriveConfig(options));
  }

  /** Syncs a folder of My Drive, seeing only what this app put there. Needs `drive.file`. */
  static appFiles(options: AppFilesOptions): DriveAdapter {
    return new DriveAdapter(appFilesConfig(options));
  }

  /** Syncs the app's hidden folder, which has no trash. Needs `drive.appdata`. */
  static appData(options: AppDataOptions): DriveAdapter {
    return new DriveAdapter(appDataConfig(options));
  }

  /** Finds the sync folder, and creates it if it is missing or in the trash. */
  async ensureFolder(options: CallOptions = {}): Promise<void> {
    this.#remote.transport.credentials.forget();
    this.#remote.creator.dropSpareIds();
    await this.#remote.root.ensure(options);
    this.#hasJustAsked = true;
  }

  /** Names the sync folder by its Drive id, so that one made in its place is another remote. */
  async id(options: CallOptions = {}): Promise<string> {
    const { transport, root, api } = this.#remote;
    if (!this.#hasJustAsked) transport.credentials.forget();
    this.#hasJustAsked = false;
    const [folder] = await root.find(options);
    // Scopes see different files in one folder, so each needs a base of its own.
    if (folder) return `drive:${this.scope}:${folder.id}`;
    return `drive:${this.scope}:${await api.accountId(options)}/${this.folderPath}`;
  }

  /** Lists every file with Drive's own SHA-256. Documents, shortcuts and twins go to `onSkipped`. */
  listFiles(options: ListOptions = {}): Promise<Map<string, RemoteFileInfo>> {
    return listFiles(this.#remote, options);
  }

  /** Describes one file as it is now, or gives null. */
  async statFile(path: string, options: CallOptions = {}): Promise<RemoteFileInfo | null> {
    const { file } = await locate(this.#remote, checkPath(path), options);
    if (file) return infoOf(path, file);
    await this.#remote.root.assertAlive(options);
    return null;
  }

  /** Creates a file, or replaces its content and keeps its id, sharing and history. */
  async uploadFile(
    path: string,
    content: Uint8Array,
    options: UploadOptions = {},
  ): Promise<RemoteFileInfo> {
    return uploadFile(this.#remote, checkPath(path), content, options);
  }

  /** Like `uploadFile`, in parts of 8 MiB. A saved session can be resumed for a week. */
  async uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    return uploadStream(this.#remote, checkPath(path), source, options);
  }

  /** Cancels an unfinished `uploadStream`. */
  async abortUpload(path: string, session: string, options: CallOptions = {}): Promise<void> {
    return abortUpload(this.#remote, checkPath(path), session, options);
  }

  /** Gives a file's bytes, checked against Drive's hash. */
  async downloadFile(path: string, options: CallOptions = {}): Promise<Uint8Array> {
    return downloadFile(this.#remote, checkPath(path), options);
  }

  /** Streams a file from `options.offset`. Check the whole against `info.sha256`, if there is one. */
  async downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    return downloadStream(this.#remote, checkPath(path), options);
  }

  /** Moves a file to Drive's trash. In app data, which has none, it is deleted for good. */
  async deleteFile(path: string, options: WriteOptions = {}): Promise<void> {
    return deleteFile(this.#remote, checkPath(path), options);
  }

  /** Moves a file on the server. It keeps its id and its time. */
  async moveFile(from: string, to: string, options: WriteOptions = {}): Promise<RemoteFileInfo> {
    return moveFile(this.#remote, checkPath(from), checkPath(to), options);
  }
}

function checkPath(path: string): string {
  const reason = typeof path === 'string' ? unsafePathReason(path) : 'it is no string';
  if (reason === undefined) return path;
  const message = `${JSON.stringify(path)} can't be synced: ${reason}. Give a path like "a/b.txt".`;
  throw new SyncError('INVALID_NAME', message, { path });
}
