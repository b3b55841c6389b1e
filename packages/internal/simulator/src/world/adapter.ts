import {
  type CallOptions,
  type Download,
  type DownloadOptions,
  type ListOptions,
  type RemoteFileInfo,
  type StorageAdapter,
  type StreamUploadOptions,
  SyncError,
  type UploadOptions,
  type UploadSource,
  type WriteOptions,
} from '@cloud-sync/core';
import type { Address } from '../oracle/effects.js';
import type { Remote } from './remote.js';
import type { RunProcess } from './run-process.js';
import { bytesOf, hashOf, isWithin, textOf } from './tree.js';

/** Hears of a run's requests. Each method gives a function to call for the request's second half. */
export interface Wiretap {
  /** Called as the service serves it; with no path, a listing. Then its reply arrives. */
  look(path?: string): () => void;
  download(path: string, content: string): () => void;
  /** Called as the run sends it. Then it lands. */
  write(address: Address): (isReplyLost: boolean) => void;
}

const PART_BYTES = 16;

/** An adapter with the five methods, and with whatever else its remote is capable of. */
export function adapterFor(process: RunProcess, remote: Remote, tap: Wiretap): StorageAdapter {
  const link = new Link(process, remote, tap);
  return {
    ensureFolder: (options) => link.request(options, () => {}),
    listFiles: (options) => link.list(options),
    uploadFile: async (path, content, options) => {
      const info = await link.upload(path, textOf(content), options);
      return remote.has('size') ? info : undefined;
    },
    downloadFile: async (path, options) => bytesOf((await link.download(path, options)).content),
    deleteFile: (path, options) => link.remove(path, options),
    ...(remote.has('id') && { id: `remote ${process.start.remote ?? 0}` }),
    ...(remote.has('foldsCase') && { naming: { caseInsensitive: true } }),
    ...(remote.has('conditions') && { conditionalWrites: true }),
    ...(remote.has('stat') && { statFile: link.stat.bind(link) }),
    ...(remote.has('move') && { moveFile: link.move.bind(link) }),
    ...(remote.has('streams') && {
      downloadStream: link.downloadStream.bind(link),
      uploadStream: link.uploadStream.bind(link),
      abortUpload: (_path, session, options) =>
        link.request(options, () => void remote.uploads.delete(session)),
    }),
  };
}

/** The network between one run and a remote. */
class Link {
  readonly #process: RunProcess;
  readonly #remote: Remote;
  readonly #tap: Wiretap;

  constructor(process: RunProcess, remote: Remote, tap: Wiretap) {
    this.#process = process;
    this.#remote = remote;
    this.#tap = tap;
  }

  /** Anything can happen while the request travels, and again while the reply does. */
  async request<T>(
    options: CallOptions | undefined,
    serve: () => T,
    tap?: () => () => void,
  ): Promise<T> {
    await this.#travel(options);
    if (this.#process.suffers('failedRequest')) {
      const code = this.#process.host.random.pick([
        'NETWORK',
        'TIMEOUT',
        'UNAVAILABLE',
        'RATE_LIMITED',
      ]);
      throw new SyncError(code, 'The request failed.');
    }
    const reply = serve();
    const arrived = tap?.();
    await this.#travel(options);
    arrived?.();
    return reply;
  }

  list(options?: ListOptions): Promise<Map<string, RemoteFileInfo>> {
    const remote = this.#remote;
    return this.request(
      options,
      () => {
        let files = remote.all();
        if (files.length > 0 && this.#process.suffers('partialListing')) {
          const [path = ''] = this.#process.host.random.pick(files).path.split('/');
          files = files.filter((file) => !isWithin(file.path, path));
          options?.onSkipped?.({ path, reason: 'it is unreadable' });
        }
        const hidden = remote.has('lazyHashes') && { sha256: undefined };
        return new Map(files.map((file) => [file.path, { ...remote.describe(file), ...hidden }]));
      },
      () => this.#tap.look(),
    );
  }

  stat(path: string, options?: CallOptions): Promise<RemoteFileInfo | null> {
    return this.request(
      options,
      () => {
        const file = this.#remote.find(path);
        return file ? this.#remote.describe(file) : null;
      },
      () => this.#tap.look(path),
    );
  }

  download(
    path: string,
    options?: CallOptions,
  ): Promise<{ info: RemoteFileInfo; content: string }> {
    const remote = this.#remote;
    this.#process.transfers++;
    this.#process.host.touched.push(path);
    return this.request(
      options,
      () => {
        const file = remote.existing(path);
        return { info: remote.describe(file), content: this.#damage(file.content) };
      },
      () => this.#tap.download(path, remote.existing(path).content),
    );
  }

  async downloadStream(path: string, options: DownloadOptions = {}): Promise<Download> {
    const { info, content } = await this.download(path, options);
    if (options.offset) this.#process.host.count('step: resumed download');
    return { info, body: this.#chunks(content.slice(options.offset), options) };
  }

  upload(path: string, content: string, options?: UploadOptions): Promise<RemoteFileInfo> {
    const remote = this.#remote;
    return this.#write({ to: path }, options, () => {
      remote.enforce(path, options?.expected);
      const keptMs = remote.has('id') ? options?.lastModified?.getTime() : undefined;
      const modifiedMs = keptMs ?? this.#process.host.scheduler.nowMs;
      return remote.put({
        path,
        content,
        sha256: hashOf(content),
        revision: remote.newName(),
        modifiedMs,
      });
    });
  }

  async uploadStream(
    path: string,
    source: UploadSource,
    options: StreamUploadOptions = {},
  ): Promise<RemoteFileInfo> {
    const { uploads } = this.#remote;
    let session = options.session ?? '';
    const parts = uploads.get(session) ?? [];
    this.#process.host.count(
      `step: ${uploads.has(session) ? 'resumed upload' : 'upload in parts'}`,
    );
    if (!uploads.has(session)) {
      session = this.#remote.newName();
      await this.request(options, () => uploads.set(session, parts));
      await options.saveSession?.(session);
    }
    await source.forEachPart({ partBytes: PART_BYTES, parallel: 2 }, async (part, call) => {
      if (parts[part.index] !== undefined) return;
      const text = textOf(part.bytes);
      await this.request(call, () => {
        parts[part.index] = text;
      });
    });
    const info = await this.upload(path, parts.join(''), options);
    uploads.delete(session);
    return info;
  }

  remove(path: string, options?: WriteOptions): Promise<void> {
    return this.#write({ from: path }, options, () => {
      if (this.#remote.find(path)) this.#remote.enforce(path, options?.expected);
      this.#remote.remove(path);
    });
  }

  move(from: string, to: string, options?: WriteOptions): Promise<RemoteFileInfo> {
    return this.#write({ from, to }, options, () => {
      this.#remote.enforce(from, options?.expected);
      return this.#remote.put({ ...this.#remote.existing(from), path: to }, from);
    });
  }

  async #write<T>(address: Address, options: CallOptions | undefined, change: () => T): Promise<T> {
    this.#process.transfers++;
    this.#process.host.touched.push(address.from ?? address.to ?? '');
    const landed = this.#tap.write(address);
    const { reply, isLost } = await this.request(options, () => {
      const outcome = { reply: change(), isLost: this.#process.suffers('lostReply') };
      landed(outcome.isLost);
      return outcome;
    });
    if (isLost) throw new SyncError('NETWORK', 'The reply was lost.');
    return reply;
  }

  async *#chunks(content: string, options: CallOptions): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < content.length; start += PART_BYTES) {
      if (start > 0) await this.request(options, () => {});
      yield bytesOf(content.slice(start, start + PART_BYTES));
    }
  }

  /** Only in ways that the remote gives a means to notice. */
  #damage(content: string): string {
    const remote = this.#remote;
    if (!(remote.has('sha256') || remote.has('size')) || !this.#process.suffers('badDownload'))
      return content;
    return content.slice(0, -1) + (remote.has('sha256') ? '!' : '');
  }

  async #travel(options: CallOptions | undefined): Promise<void> {
    await this.#process.pause();
    this.#process.mayDie();
    options?.signal?.throwIfAborted();
  }
}
