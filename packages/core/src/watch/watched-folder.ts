import type { LocalStore } from '../local/store.js';
import type { Clock } from '../util/clock.js';

/** Hears that a path may have changed. The empty path is everything; `isWrite` rules out a change of name. */
export type OnEvent = (path: string, isWrite: boolean) => void;

/** Reports changes in a folder. They are hints, and may come late, twice or never. */
export interface LocalEvents {
  /** True once the system has refused a watch. From then on the folder has to be scanned. */
  readonly hasFailed: boolean;
  /** Call before listing a folder, so that no change falls between the listing and the watch. */
  cover(root: string, folder: string, identity: string): void;
  keepOnly(isWanted: (folder: string) => boolean): void;
}

/** All that a watcher needs from the machine. */
export interface WatchedFolder {
  /** For messages. */
  name: string;
  clock: Clock;
  /** Runs `task` while no other caller or process syncs the folder. A missing folder is made only if `isFirst`. */
  withStore<T>(
    isFirst: boolean,
    signal: AbortSignal | undefined,
    task: (store: LocalStore) => Promise<T>,
  ): Promise<T>;
  listen(onEvent: OnEvent): LocalEvents;
}
