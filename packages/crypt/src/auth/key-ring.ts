import {
  type AdapterState,
  type CallOptions,
  type RemoteFileInfo,
  type StorageAdapter,
  SyncError,
} from '@cloud-sync/core';
import { KeyedQueue, sha256Of, untilAborted, withRetry } from '@cloud-sync/core/kit';
import { damagedKeyFile, type KeyFile, lock, newKeyFile, unlock } from '../format/key-file.js';
import { type Keys, keysOf } from '../format/keys.js';
import { KEY_FILE } from '../format/layout.js';
import { revisionOf } from '../service/versions.js';
import { Election, removeClaims } from './election.js';
import { findKeyFile, surveyKeyPlace } from './look.js';

const MAX_KEY_FILE_BYTES = 64 * 1024;

/** One version of the remote's key file, opened. */
interface Opened {
  info: RemoteFileInfo;
  text: string;
  file: KeyFile;
  keys: Keys;
}

/** Holds the password, and the keys of one remote. A remote with nothing encrypted has no keys. */
export class KeyRing {
  readonly #adapter: StorageAdapter;
  readonly #queue = new KeyedQueue();
  #password: string;
  #held: Opened | undefined;

  constructor(adapter: StorageAdapter, password: string) {
    this.#adapter = adapter;
    this.#password = password;
  }

  /** The keys as last seen. */
  get keys(): Keys | undefined {
    return this.#held?.keys;
  }

  /** Whether the adapter names versions by their hash alone, as it does the key file's. */
  get versionsAreHashes(): boolean {
    return Boolean(this.#held?.info.sha256 && !this.#held.info.revision);
  }

  /** Whether this is the version of the key file that the keys came from. */
  isCurrent(info: RemoteFileInfo | null | undefined): boolean {
    const revision = info && revisionOf(info);
    return Boolean(revision && this.#held && revision === revisionOf(this.#held.info));
  }

  /** Takes the keys that the remote has now. `copies` keeps the key file from process to process. */
  refresh(
    options: CallOptions,
    mayCreate: boolean,
    copies?: AdapterState,
  ): Promise<Keys | undefined> {
    return this.#inTurn(options, async (call) => {
      const opened = await this.#load(call, copies);
      this.#held = opened ?? (mayCreate ? await this.#create(call, copies) : undefined);
      return this.keys;
    });
  }

  async forReading(options: CallOptions): Promise<Keys | undefined> {
    return this.keys ?? this.refresh(options, false);
  }

  async forWriting(options: CallOptions): Promise<Keys> {
    return this.keys ?? (await this.refresh(options, true))!;
  }

  /**
   * Gives the keys for a listing that showed this key file. Rejects if they are no longer those
   * that the run began with, since every file would then seem deleted.
   */
  async confirm(
    listed: RemoteFileInfo | undefined,
    options: CallOptions,
  ): Promise<Keys | undefined> {
    if (this.isCurrent(listed)) return this.keys;
    return this.#inTurn(options, async (call) => {
      const opened = listed ? await this.#open(listed, call) : await this.#load(call);
      if (this.keys && this.keys !== opened?.keys) throw keyReplaced();
      this.#held = opened;
      return this.keys;
    });
  }

  changePassword(next: string): Promise<void> {
    return this.#inTurn({}, async (call) => {
      const old = await this.#load(call);
      if (!old) {
        const message = `The remote has no key file ${KEY_FILE}, so it has no password to change. Check the remote's address, or sync first.`;
        throw new SyncError('REMOTE_NOT_FOUND', message);
      }
      const text = await lock(old.file, next);
      await this.#adapter.ensureFolder(call);
      // A claim that a dead process left would go on answering to the old password.
      await removeClaims(this.#adapter, (await surveyKeyPlace(this.#adapter, call)).claims, call);
      await this.#replace(old, text, call);
      this.#password = next;
    });
  }

  async #replace(old: Opened, text: string, call: CallOptions): Promise<void> {
    if ((await this.#download(call)) !== old.text) throw keyReplaced();
    const expected = revisionOf(old.info) ? old.info : undefined;
    const details = { ...call, expected, sha256: sha256Of(text), lastModified: new Date() };
    try {
      await this.#adapter.uploadFile(KEY_FILE, Buffer.from(text), details);
    } catch (error) {
      // A lost reply must not leave the caller believing in the old password.
      if ((await this.#download(call).catch(() => old.text)) !== text) throw error;
    }
    if ((await this.#download(call).catch(() => text)) !== text) throw keyReplaced();
  }

  async #load(call: CallOptions, copies?: AdapterState): Promise<Opened | undefined> {
    const { keyFile } = await findKeyFile(this.#adapter, call);
    return keyFile && this.#open(keyFile, call, copies);
  }

  async #create(call: CallOptions, copies?: AdapterState): Promise<Opened> {
    const file = newKeyFile();
    const text = await lock(file, this.#password);
    const info = await new Election(this.#adapter, call).run(text);
    return this.#open(info, call, copies, { text, file });
  }

  /** `known` saves stretching the password again, if the key file turns out to be that text. */
  async #open(
    info: RemoteFileInfo,
    call: CallOptions,
    copies?: AdapterState,
    known: Pick<Opened, 'text' | 'file'> | undefined = this.#held,
  ): Promise<Opened> {
    if ((info.sizeBytes ?? 0) > MAX_KEY_FILE_BYTES) throw damagedKeyFile();
    // With the time, since two remotes that have no id can well share a revision.
    const version =
      revisionOf(info) && `${revisionOf(info)} ${new Date(info.lastModified).getTime()}`;
    const copy = version && copies?.get('version') === version ? copies.get('text') : undefined;
    const text = (this.isCurrent(info) ? this.#held?.text : copy) ?? (await this.#download(call));
    const file = text === known?.text ? known.file : await unlock(text, this.#password);
    if (version) {
      copies?.set('text', text);
      copies?.set('version', version);
    }
    const keys = keysOf(file.masterKey, file.longestName);
    return {
      info,
      text,
      file,
      keys: keys.fingerprint === this.keys?.fingerprint ? this.keys : keys,
    };
  }

  async #download(options: CallOptions): Promise<string> {
    const bytes = await withRetry(options, (call) => this.#adapter.downloadFile(KEY_FILE, call));
    return Buffer.from(bytes).toString();
  }

  /** One at a time, so that calls which start together stretch the password once. */
  #inTurn<T>(
    { signal, onActivity, retry }: CallOptions,
    task: (call: CallOptions) => Promise<T>,
  ): Promise<T> {
    return this.#queue.run('', () => {
      signal?.throwIfAborted();
      return untilAborted(task({ signal, onActivity, retry }), signal);
    });
  }
}

export function keyReplaced(): SyncError {
  return new SyncError(
    'REMOTE_CHANGED',
    `The key file ${KEY_FILE} on the remote was replaced or removed just now. Try again.`,
  );
}
