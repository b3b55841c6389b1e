import type { EventFate } from '../history.js';
import { type Disk, MANIFEST, STATE } from './disk.js';
import type { Inode } from './inode.js';
import type { RunProcess } from './run-process.js';
import { fold, folderOf } from './tree.js';

type OnEvent = (path: string, isWrite: boolean) => void;

/** Tells a watcher of changes as inotify does: only in the folders that it watches, by the names that it gave them. */
export class DiskEvents {
  readonly hasFailed = false;
  /** An event was dropped, and the watcher was never told so. */
  hasLostSome = false;
  readonly #process: RunProcess;
  readonly #disk: Disk;
  readonly #watches = new Map<string, Inode | undefined>();
  #onEvent: OnEvent = () => {};
  #fate: EventFate = 'prompt';
  #queue: Array<Parameters<OnEvent>> = [];
  #isDelivering = false;

  constructor(process: RunProcess) {
    this.#process = process;
    this.#disk = process.disk;
  }

  listen(onEvent: OnEvent): this {
    this.#onEvent = onEvent;
    this.#disk.onChange = (path, isWrite) => this.#changed(path, isWrite);
    return this;
  }

  cover(_root: string, folder: string): void {
    this.#watches.set(folder, (this.#disk.mountPoint ?? this.#disk).find(folder));
  }

  keepOnly(isWanted: (folder: string) => boolean): void {
    for (const folder of this.#watches.keys()) if (!isWanted(folder)) this.#watches.delete(folder);
  }

  /** What was held back is delivered once events are prompt again. */
  setFate(fate: EventFate): void {
    this.#fate = fate;
    this.#deliver();
  }

  #changed(path: string, isWrite: boolean): void {
    if (path.startsWith(STATE) || path === MANIFEST) return;
    const parent = this.#disk.find(folderOf(path));
    if (parent?.kind !== 'folder') return;
    const typed = path.slice(path.lastIndexOf('/') + 1);
    const stored = isWrite && this.#disk.foldsCase && parent.entries.get(fold(typed))?.name;
    for (const [folder, inode] of this.#watches) {
      if (inode !== parent) continue;
      if (this.#fate !== 'prompt') this.#process.host.count(`event: ${this.#fate}`);
      if (this.#fate === 'lost') this.hasLostSome = true;
      else if (this.#fate === 'overflowing') this.#queue = [['', false]];
      else this.#queue.push([(folder && `${folder}/`) + (stored || typed), isWrite]);
    }
    this.#deliver();
  }

  #deliver(): void {
    if (this.#fate !== 'prompt' || this.#isDelivering || this.#queue.length === 0) return;
    this.#isDelivering = true;
    this.#process.pause().then(
      () => {
        this.#isDelivering = false;
        for (const event of this.#queue.splice(0)) this.#onEvent(...event);
      },
      () => {},
    );
  }
}
