import { constants, type Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import type {
  CallOptions,
  RemoteFileInfo,
  StreamUploadOptions,
  UploadOptions,
  UploadPart,
  UploadSource,
} from '@cloud-sync/core';
import { fsPromises, renameOverReadOnly, sha256Of } from '@cloud-sync/core/kit';
import type { Committer } from './committer.js';
import { translate, unlessAbsent, unlessUnsupported } from '../service/errors.js';
import { confirmExpected, confirmOverwrite } from './expected.js';
import { locate } from '../tree/locate.js';
import { describePlaced } from '../service/revision.js';
import { inheritOwner, keepRights, opennessOf } from '../tree/rights.js';
import type { Root } from '../tree/root.js';
import { hashOfPartial, newPartialName, newTempName } from '../service/scratch.js';

const PART_BYTES = 4 * 1024 * 1024;
/** Flushing as it goes keeps the last flush of a large file from looking like a stall. */
const PARTS_PER_FLUSH = 16;
/** After these, a partial upload will not be resumed, or its space is needed. */
const HOPELESS = /^(LOCAL_CHANGED|REMOTE_CHANGED|INVALID_NAME|LIMIT_EXCEEDED|DISK_FULL)$/;

/** A file in the scratch folder that is being filled. */
interface Incoming {
  name: string;
  handle: FileHandle;
}

/** Writes files in the scratch folder, flushes them, and renames them into place. */
export class Uploader {
  readonly #root: Root;
  readonly #committer: Committer;

  constructor(root: Root, committer: Committer) {
    this.#root = root;
    this.#committer = committer;
  }

  /** Stores a file that is in memory. */
  async uploadFile(
    path: string,
    content: Uint8Array,
    given: UploadOptions,
  ): Promise<RemoteFileInfo> {
    const { options, mode } = await this.#prepare(path, given);
    const incoming = await this.#create(newTempName(), mode);
    try {
      const info = await this.#complete(path, incoming, options, () =>
        writeAt(incoming.handle, content, 0, options),
      );
      return { ...info, sha256: options.sha256 ?? sha256Of(content) };
    } catch (error) {
      await this.#discard(incoming.name);
      throw error;
    }
  }

  /** Stores a file in parts, going on from an earlier attempt if `session` names one. */
  async uploadStream(
    path: string,
    source: UploadSource,
    given: StreamUploadOptions,
  ): Promise<RemoteFileInfo> {
    const { options, mode } = await this.#prepare(path, given);
    const resumed = await this.#reopen(options.session, source.sha256);
    const incoming = resumed ?? (await this.#create(await this.#nameFor(source, options), mode));
    const { handle, name } = incoming;
    const store = async (part: UploadPart, call: CallOptions): Promise<void> => {
      if (resumed && (await holds(handle, part))) return;
      let position = part.offset;
      for await (const chunk of part.stream()) {
        await writeAt(handle, chunk, position, call);
        position += chunk.length;
      }
      if ((part.index + 1) % PARTS_PER_FLUSH === 0) await handle.datasync();
    };
    const fail = (error: unknown): never => {
      throw translate(error, `write "${path}"`, path);
    };
    try {
      const info = await this.#complete(path, incoming, options, async () => {
        await source.forEachPart({ partBytes: PART_BYTES }, (part, call) =>
          store(part, call).catch(fail),
        );
        if (resumed) await handle.truncate(source.sizeBytes);
      });
      return { ...info, sha256: source.sha256 };
    } catch (error) {
      const isHopeless = HOPELESS.test(translate(error, 'write', path).code);
      if (isHopeless || !hashOfPartial(name)) await this.#discard(name);
      throw error;
    }
  }

  /** Removes a partial upload. Text that is no session names nothing to remove. */
  async abortUpload(session: string): Promise<void> {
    if (!hashOfPartial(session)) return;
    await this.#root.prepareToWrite();
    await unlessAbsent(fsPromises.unlink(this.#absolute(session)));
  }

  /** Refuses early what would be refused at the end, and picks the mode of the incoming file. */
  async #prepare<Options extends UploadOptions>(
    path: string,
    options: Options,
  ): Promise<{ options: Options; mode: number }> {
    await this.#root.prepareToWrite();
    const place = await locate(this.#root, path);
    // The new content of a private file must be private on its way in, too.
    const mode = ((place.file?.mode ?? 0o666) & opennessOf(place.foldersAbove)) | 0o600;
    this.#root.noteSynced(path);
    return { options: await confirmOverwrite(this.#root, place, options), mode };
  }

  async #nameFor(source: UploadSource, { saveSession }: StreamUploadOptions): Promise<string> {
    if (!saveSession) return newTempName();
    const session = newPartialName(source.sha256);
    // Before the file exists, so that none is left which its owner does not know of.
    await saveSession(session);
    return session;
  }

  async #create(name: string, mode: number): Promise<Incoming> {
    return { name, handle: await fsPromises.open(this.#absolute(name), 'wx', mode) };
  }

  async #reopen(session: string | undefined, sha256: string): Promise<Incoming | undefined> {
    if (!session || hashOfPartial(session) !== sha256.toLowerCase()) return undefined;
    return fsPromises.open(this.#absolute(session), constants.O_RDWR | constants.O_NOFOLLOW).then(
      (handle) => ({ name: session, handle }),
      () => undefined,
    );
  }

  /** Fills, flushes and closes the incoming file, and renames it into place. */
  async #complete(
    path: string,
    { name, handle }: Incoming,
    options: UploadOptions,
    fill: () => Promise<void>,
  ): Promise<RemoteFileInfo> {
    const temp = this.#absolute(name);
    let filled: Stats;
    try {
      await fill();
      const now = new Date();
      await handle.utimes(now, options.lastModified ?? now).catch(unlessUnsupported);
      await handle.sync();
      filled = await handle.stat();
    } finally {
      await handle.close();
    }
    const placed = await this.#committer.commit({
      path,
      signal: options.signal,
      apply: async (folders) => {
        const place = await locate(this.#root, path);
        await confirmExpected(place, options);
        const parent = await folders.makeWayFor(place);
        if (place.file) await keepRights(temp, filled, place.file);
        else await inheritOwner(temp, parent);
        await fsPromises
          .rename(temp, place.absolute)
          .catch((error: unknown) => renameOverReadOnly(temp, place.absolute, error));
        await folders.respell(path, !place.file);
        return fsPromises.lstat(place.absolute);
      },
    });
    return describePlaced(path, filled, placed);
  }

  async #discard(name: string): Promise<void> {
    // The failure that led here is the one to report, and a later sweep takes what stays.
    await fsPromises.unlink(this.#absolute(name)).catch(() => {});
  }

  #absolute(name: string): string {
    return join(this.#root.scratchFolder, name);
  }
}

async function writeAt(
  handle: FileHandle,
  bytes: Uint8Array,
  position: number,
  { signal, onActivity }: CallOptions,
): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    signal?.throwIfAborted();
    const length = Math.min(PART_BYTES, bytes.length - done);
    done += (await handle.write(bytes, done, length, position + done)).bytesWritten;
    onActivity?.();
  }
}

/** Compares the bytes, since after a power cut a file's length says nothing of its content. */
async function holds(handle: FileHandle, { bytes, offset }: UploadPart): Promise<boolean> {
  const stored = Buffer.allocUnsafe(bytes.length);
  const { bytesRead } = await handle.read(stored, 0, stored.length, offset);
  return bytesRead === bytes.length && stored.equals(bytes);
}
