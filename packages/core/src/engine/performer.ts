import { readLocalFile } from '../local/scan.js';
import { stageCopy } from '../local/staging.js';
import { discardFile } from '../local/store-files.js';
import { keyOf } from '../names/paths.js';
import { conflictCopyPath } from '../plan/conflict-copy.js';
import {
  baseOf,
  type DeleteLocal,
  type DeleteRemote,
  type Download,
  type LocalFile,
  type Move,
  type Step,
  sideChangedBy,
  type Upload,
} from '../plan/model.js';
import type { OnBytes } from '../remote/context.js';
import { RemoteWriter } from '../remote/remote-writer.js';
import type { RunContext } from './run-context.js';

/** What is known of a step so far. A step fills it in as it goes, so it outlives a failure. */
export interface Receipt {
  sizeBytes?: number;
  keptAt?: string;
}

/**
 * Carries out single steps. Each notes its intent, makes its change, and only then moves the base,
 * so a death at any point leaves a base that both sides really had.
 */
export class Performer {
  readonly remote: RemoteWriter;
  readonly #run: RunContext;

  constructor(run: RunContext) {
    this.#run = run;
    this.remote = new RemoteWriter(run);
  }

  perform(step: Step, receipt: Receipt, onBytes: OnBytes): Promise<void> {
    switch (step.action) {
      case 'upload':
        return this.#upload(step, receipt, onBytes);
      case 'download':
        return this.#download(step, receipt, onBytes);
      case 'deleteLocal':
        return this.#deleteLocal(step, receipt);
      case 'deleteRemote':
        return this.#deleteRemote(step);
      case 'moveLocal':
      case 'moveRemote':
        return this.#move(step);
    }
  }

  /** Copies a file to its conflict name, and gives that name. The next pass uploads it. */
  async copyAside(file: LocalFile): Promise<string> {
    const { store, editor } = this.#run;
    for (let attempt = 1; ; attempt++) {
      const path = conflictCopyPath(file.path, file.sha256, attempt);
      const entry = store.stat(path);
      if (!entry) await this.#placeCopy(file, path);
      else if (entry.kind !== 'file') continue;
      else if ((await readLocalFile(this.#run, path, entry)).sha256 !== file.sha256) continue;
      // Also for a copy that was there: a dead run may have left its name unflushed.
      editor.folders.touch(path);
      await editor.folders.flush();
      return path;
    }
  }

  async #placeCopy(file: LocalFile, path: string): Promise<void> {
    const { store, editor, ledger } = this.#run;
    const staged = await stageCopy(this.#run, file);
    try {
      // An earlier copy of this name may have been deleted. This one is new, and is to stay.
      if (ledger.record.files.has(keyOf(path))) await ledger.forget(keyOf(path));
      await editor.place(staged, path);
    } catch (error) {
      discardFile(store, staged.path);
      throw error;
    }
  }

  async #upload(
    { key, local, remote, to, keepReplaced }: Upload,
    receipt: Receipt,
    onBytes: OnBytes,
  ): Promise<void> {
    const { ledger, downloader, editor } = this.#run;
    if (keepReplaced && remote)
      receipt.keptAt = await editor.keep((await downloader.fetch(remote)).staged, local.path);
    receipt.sizeBytes = local.sizeBytes;
    await ledger.intend(key, { side: 'remote', sha256: local.sha256 });
    const written = await this.remote.upload(local, to, remote, onBytes);
    ledger.settle(key, baseOf(key, local, written));
  }

  async #download(
    { key, local, remote, to, keepReplaced }: Download,
    receipt: Receipt,
    onBytes: OnBytes,
  ): Promise<void> {
    const { store, ledger, downloader, editor } = this.#run;
    const { file, staged } = await downloader.fetch(remote, onBytes);
    receipt.sizeBytes = file.sizeBytes;
    try {
      await ledger.intend(key, { side: 'local', sha256: file.sha256 });
      const { placed, keptAt } =
        keepReplaced && local
          ? await editor.placeAndKeep(staged, local)
          : { placed: await editor.place(staged, to, local), keptAt: undefined };
      receipt.keptAt = keptAt ?? receipt.keptAt;
      ledger.settle(key, baseOf(key, placed, file));
    } catch (error) {
      discardFile(store, staged.path);
      throw error;
    }
  }

  async #deleteLocal({ key, local }: DeleteLocal, receipt: Receipt): Promise<void> {
    const { ledger, editor } = this.#run;
    await ledger.intend(key, { side: 'local', sha256: null });
    receipt.keptAt = await editor.remove(local);
    ledger.settle(key, null);
  }

  async #deleteRemote({ key, remote }: DeleteRemote): Promise<void> {
    const { ledger, editor } = this.#run;
    await ledger.intend(key, { side: 'remote', sha256: null });
    // An editor that saves by renaming leaves a moment in which the scan finds no file.
    await editor.folders.assertNoFile(remote.path);
    await this.remote.remove(remote);
    ledger.settle(key, null);
  }

  async #move(step: Move<'moveLocal'> | Move<'moveRemote'>): Promise<void> {
    const { ledger, editor } = this.#run;
    const { key, fromKey, local, remote, to } = step;
    const side = sideChangedBy(step);
    await Promise.all([
      ledger.intend(fromKey, { side, sha256: null }),
      ledger.intend(key, { side, sha256: local.sha256 }),
    ]);
    if (side === 'local') {
      ledger.settle(key, baseOf(key, await editor.move(local, to), remote));
    } else {
      await editor.folders.assertNoFile(remote.path);
      ledger.settle(key, baseOf(key, local, await this.remote.move(remote, to, local)));
    }
    ledger.settle(fromKey, null);
  }
}
