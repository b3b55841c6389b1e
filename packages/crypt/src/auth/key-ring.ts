import {
  type AdapterState,
  type CallOptions,
  type RemoteFileInfo,
  type RootOptions,
  type StorageAdapter,
  SyncError,
} from '@cloud-sync/core';
import { KeyedQueue, untilAborted } from '@cloud-sync/core/kit';
import { damagedKeyFile, type KeyFile, lock, newKeyFile, unlock } from '../format/key-file.js';
import { type Keys, keysOf } from '../format/keys.js';
import { KEY_FILE } from '../format/layout.js';
import { Notes } from '../service/notes.js';
import { revisionOf } from '../service/versions.js';
import { Election } from './election.js';
import { type Found, KeyStore } from './key-store.js';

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
  /** The adapter's state for our own writes to the key store. */
  readonly #own = new Map<string, string>();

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

  /**
   * Takes the keys that the remote has now. `saved` keeps a copy of the key file, and the way to it,
   * from process to process. That is no secret: the service holds it too.
   */
  refresh(
    options: RootOptions,
    mayCreate: boolean,
    saved?: AdapterState,
  ): Promise<Keys | undefined> {
    return this.#inTurn(options, async (store) => {
      const own = new Notes(saved, 'own');
      for (const [key, value] of own.entries()) if (!this.#own.has(key)) this.#own.set(key, value);
      const opened = await this.#load(store, saved);
      this.#held = opened ?? (mayCreate ? await this.#create(store, saved) : undefined);
      for (const [key, value] of this.#own) own.set(key, value);
      own.keepOnly(new Set(this.#own.keys()));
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
   * Looks at the key file again. Rejects if it no longer holds the keys that the run began with,
   * since every file would then seem deleted.
   */
  confirm(options: CallOptions, listed?: RemoteFileInfo): Promise<Keys | undefined> {
    return this.#inTurn(options, async (store) => {
      // Without `statFile`, another look would be another listing.
      const found = listed && !this.#adapter.statFile && { info: listed, state: new Map() };
      const opened = await (found ? this.#open(store, found) : this.#load(store));
      if (this.keys && this.keys !== opened?.keys) throw keyReplaced();
      this.#held = opened;
      return this.keys;
    });
  }

  changePassword(next: string): Promise<void> {
    return this.#inTurn({}, async (store) => {
      const found = await store.find();
      if (!found) {
        const message = `The remote has no key file ${KEY_FILE}, so it has no password to change. Check the remote's address, or sync first.`;
        throw new SyncError('REMOTE_NOT_FOUND', message);
      }
      const old = await this.#open(store, found);
      const text = await lock(old.file, next);
      await store.reopen();
      // A claim that a dead process left would go on answering to the old password.
      await store.remove((await store.survey()).claims);
      await replace(store, found, old.text, text);
      this.#password = next;
    });
  }

  async #load(store: KeyStore, saved?: AdapterState): Promise<Opened | undefined> {
    const found = await store.find();
    return found && this.#open(store, found, saved);
  }

  async #create(store: KeyStore, saved?: AdapterState): Promise<Opened> {
    const file = newKeyFile();
    const text = await lock(file, this.#password);
    return this.#open(store, await new Election(store).run(text), saved, { text, file });
  }

  /** `known` saves stretching the password again, if the key file turns out to be that text. */
  async #open(
    store: KeyStore,
    { info, state }: Found,
    saved?: AdapterState,
    known: Pick<Opened, 'text' | 'file'> | undefined = this.#held,
  ): Promise<Opened> {
    if ((info.sizeBytes ?? 0) > MAX_KEY_FILE_BYTES) throw damagedKeyFile();
    // With the time, since two remotes that have no id can well share a revision.
    const version =
      revisionOf(info) && `${revisionOf(info)} ${new Date(info.lastModified).getTime()}`;
    const copy = version && saved?.get('version') === version ? saved.get('text') : undefined;
    const text =
      (this.isCurrent(info) ? this.#held?.text : copy) ?? (await store.read(KEY_FILE, state));
    const file = text === known?.text ? known.file : await unlock(text, this.#password);
    if (version) {
      saved?.set('text', text);
      saved?.set('version', version);
    }
    const keys = keysOf(file.masterKey, file.longestName);
    return {
      info,
      text,
      file,
      keys: keys.fingerprint === this.keys?.fingerprint ? this.keys : keys,
    };
  }

  /** One at a time, so that calls which start together stretch the password once. */
  #inTurn<T>(options: RootOptions, task: (store: KeyStore) => Promise<T>): Promise<T> {
    return this.#queue.run('', () => {
      options.signal?.throwIfAborted();
      return untilAborted(task(new KeyStore(this.#adapter, this.#own, options)), options.signal);
    });
  }
}

/** Looks before and after, for the adapters that honour no condition. */
async function replace(
  store: KeyStore,
  { info, state }: Found,
  old: string,
  text: string,
): Promise<void> {
  const read = (): Promise<string> => store.read(KEY_FILE, state);
  if ((await read()) !== old) throw keyReplaced();
  try {
    await store.write(KEY_FILE, text, revisionOf(info) ? info : undefined, state);
  } catch (error) {
    // A lost reply must not leave the caller believing in the old password.
    if ((await read().catch(() => old)) !== text) throw error;
  }
  if ((await read().catch(() => text)) !== text) throw keyReplaced();
}

export function keyReplaced(): SyncError {
  return new SyncError(
    'REMOTE_CHANGED',
    `The key file ${KEY_FILE} on the remote was replaced or removed just now. Try again.`,
  );
}
