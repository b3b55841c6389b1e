import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { SyncError } from '../errors/sync-error.js';
import { toLocalError } from '../errors/translate.js';
import type { LocalStore } from '../local/store.js';
import { discardFile, makeFolders, readWhole, writeWhole } from '../local/store-files.js';
import { MANIFEST_NAME, STATE_FOLDER } from '../names/paths.js';
import type { BaseFile } from '../plan/model.js';
import type { TimeSlicer } from '../util/clock.js';
import { isSameFolder, markOf } from './folder-mark.js';
import { applyLine, type JournalLine, JournalWriter, replayJournal } from './journal.js';
import { readLastSynced, writeLastSynced } from './last-synced.js';
import { JOURNAL_FILE, LAST_SYNCED_FILE, remoteFolder, timeAsName } from '../names/layout.js';
import { decodeManifest, encodeManifest } from './manifest.js';
import { emptyRecord, type Intent, type SyncRecord, storedEntryOf } from './records.js';

export type StoredState = SyncRecord | 'missing' | 'damaged';

/** Reads a manifest, and changes nothing. */
export async function readState(
  store: LocalStore,
  slicer: TimeSlicer,
  path = MANIFEST_NAME,
): Promise<StoredState> {
  if ((store.stat(path)?.kind ?? 'file') !== 'file') return 'damaged';
  const bytes = await readWhole(store, path);
  const record = bytes ? await decodeManifest(bytes, slicer) : 'missing';
  if (typeof record === 'object' && path === MANIFEST_NAME) {
    await replayJournal(store, record);
    await readLastSynced(store, record);
  }
  return record ?? 'damaged';
}

interface LedgerContext {
  store: LocalStore;
  remoteId: string;
  now: number;
  /** Makes the run's changes to the user's files survive a power cut. */
  flushData: () => Promise<void>;
}

/** The base for one remote: in the manifest at rest, and in the journal while a run changes it. */
export class Ledger {
  readonly record: SyncRecord;
  /** True if the folder has a past that says nothing about this remote, so nothing may be deleted. */
  readonly isMergeOnly: boolean;
  /** Set if the manifest was damaged. */
  readonly damage: SyncError | undefined;
  readonly #context: LedgerContext;
  /** What the manifest holds, if that is not `record` and has to be moved out of the way. */
  #displaced: SyncRecord | 'damaged' | undefined;
  #journal: JournalWriter | undefined;
  #isDirty: boolean;

  private constructor(context: LedgerContext, stored: StoredState, record: SyncRecord | undefined) {
    this.#context = context;
    this.record = record ?? emptyRecord();
    this.#displaced = stored === 'missing' || stored === record ? undefined : stored;
    this.isMergeOnly = this.#displaced !== undefined && !record;
    const { owner, files } = this.record;
    const isCopy = owner !== null && !isSameFolder(owner.folder, markOf(context.store));
    if (isCopy) for (const file of files.values()) file.origin ??= 'copy';
    this.#isDirty =
      !owner || isCopy || stored !== record || context.store.stat(JOURNAL_FILE) !== null;
    this.damage =
      stored === 'damaged'
        ? new SyncError(
            'MANIFEST_CORRUPT',
            `${MANIFEST_NAME} is damaged. A run sets it aside as "${this.#damagedPath}" and merges both sides, deleting nothing. Check for files that came back.`,
            { path: MANIFEST_NAME, retryable: true },
          )
        : undefined;
  }

  /** Picks the base that belongs to the remote, and changes nothing. */
  static async open(
    context: LedgerContext,
    stored: StoredState,
    slicer: TimeSlicer,
  ): Promise<Ledger> {
    if (typeof stored === 'string') return new Ledger(context, stored, undefined);
    if (!stored.owner || stored.owner.remote === context.remoteId)
      return new Ledger(context, stored, stored);
    const parked = await readState(context.store, slicer, parkedPath(context.remoteId));
    const isUsable = typeof parked === 'object' && parked.owner?.remote === context.remoteId;
    return new Ledger(context, stored, isUsable ? parked : undefined);
  }

  /** Changes the base outside a step, for what was merely seen. `checkpoint` or `save` stores it. */
  note(key: string, file: BaseFile | null): void {
    applyLine(this.record, baseLine(key, file));
    this.#isDirty = true;
  }

  /** Says that `record` was changed directly. */
  markDirty(): void {
    this.#isDirty = true;
  }

  /** Call before a step, so that the next run can recognise its result should this one die. */
  intend(key: string, intent: Intent): Promise<void> {
    return this.#append(['intent', key, intent]);
  }

  /** Call after a step. */
  settle(key: string, file: BaseFile | null): void {
    // A journal that fails also fails the next `intend`, and the run ends by saving the manifest.
    this.#append(baseLine(key, file)).catch(() => {});
  }

  /** Drops a path's base before a step, so that what the step puts there counts as new. */
  forget(key: string): Promise<void> {
    return this.#append(baseLine(key, null));
  }

  /** Whether the manifest lacks anything. */
  get isBehind(): boolean {
    return this.#isDirty || this.#journal !== undefined;
  }

  /** Call before any step: the journal means nothing without the manifest that it follows. */
  async checkpoint(): Promise<void> {
    if (this.#isDirty) await this.save();
  }

  /** Ends a run that went through. */
  async finish(now: number): Promise<void> {
    const { store } = this.#context;
    this.record.lastSyncedMs = now;
    // A renamed or remounted folder renews its mark, or a second such change would look like a copy.
    const isMarkCurrent = isDeepStrictEqual(this.record.owner?.folder, markOf(store));
    await (this.isBehind || !isMarkCurrent ? this.save() : writeLastSynced(store, this.record));
  }

  async save(): Promise<void> {
    const { store, remoteId, flushData } = this.#context;
    await this.#journal?.close();
    this.#journal = undefined;
    this.#isDirty = true;
    for (const [key, { revision }] of this.record.remoteHashes) {
      if (this.record.files.get(key)?.revision === revision) this.record.remoteHashes.delete(key);
    }
    try {
      await flushData();
      const displaced = this.#displaced;
      makeFolders(store, STATE_FOLDER);
      if (displaced === 'damaged') store.rename(MANIFEST_NAME, this.#damagedPath);
      else if (displaced?.owner)
        await writeWhole(store, parkedPath(displaced.owner.remote), encodeManifest(displaced));
      this.#displaced = undefined;
      this.record.owner = { remote: remoteId, folder: markOf(store), generation: randomUUID() };
      await writeWhole(store, MANIFEST_NAME, encodeManifest(this.record));
    } catch (error) {
      throw toLocalError(error, `save ${MANIFEST_NAME}`);
    }
    this.#isDirty = false;
    for (const outdated of [JOURNAL_FILE, LAST_SYNCED_FILE, parkedPath(remoteId)]) {
      if (store.stat(outdated)) discardFile(store, outdated);
    }
  }

  get #damagedPath(): string {
    return `${STATE_FOLDER}/damaged-manifest-${timeAsName(this.#context.now)}.json`;
  }

  async #append(line: JournalLine): Promise<void> {
    const { store, flushData } = this.#context;
    applyLine(this.record, line);
    this.#journal ??= new JournalWriter(store, this.record.owner?.generation ?? '', flushData);
    await this.#journal.append(line).catch((error: unknown) => {
      throw new StateFailure(toLocalError(error, `write ${JOURNAL_FILE}`));
    });
  }
}

/** The run can't record what it does, so it must not do more. */
export class StateFailure extends SyncError {
  constructor({ code, message, retryable }: SyncError) {
    super(code, message, { retryable });
  }
}

function baseLine(key: string, file: BaseFile | null): JournalLine {
  return ['base', key, file && storedEntryOf(key, file)];
}

function parkedPath(remoteId: string): string {
  return `${remoteFolder(remoteId)}/base.json`;
}
