import type { SyncResult } from '@cloud-sync/core';
import type { Start } from '../history.js';
import type { Wiretap } from '../world/adapter.js';
import { type Disk, STATE } from '../world/disk.js';
import type { Remote } from '../world/remote.js';
import type { DiskTap } from '../world/store.js';
import { changedKeys, type Tree, versionsIn } from '../world/tree.js';
import { type Address, changesAt } from './effects.js';
import { type Effect, Pairing } from './pairing.js';
import type { Side } from './path-story.js';
import type { Verdict } from './verdict.js';
import { WriteWindow } from './window.js';

/** A disk or a remote, with its files as they last were. */
interface Place {
  name: string;
  side: Side;
  source: Disk | Remote;
  tree: Tree;
  pairings: Pairing[];
  windows: Set<WriteWindow>;
}

/** How the oracle follows one run. */
export interface RunWatch extends Wiretap, DiskTap {
  ended(result?: SyncResult): void;
}

export interface Scene {
  disks: Disk[];
  remotes: Remote[];
  /** Every content that a user has written so far. */
  versions: readonly string[];
  verdict: Verdict;
  trace(line: string): void;
}

/** Watches every change to every tree, and judges each as it happens. */
export class Oracle {
  readonly #scene: Scene;
  readonly #disks: Place[];
  readonly #remotes: Place[];
  /** The versions that have been in some tree. */
  readonly #written = new Set<string>();

  constructor(scene: Scene) {
    this.#scene = scene;
    const placeOf = (side: Side, source: Disk | Remote, index: number): Place => ({
      name: `${side} ${index}`,
      side,
      source,
      tree: new Map(),
      pairings: [],
      windows: new Set(),
    });
    this.#disks = scene.disks.map((disk, index) => placeOf('local', disk, index));
    this.#remotes = scene.remotes.map((remote, index) => placeOf('remote', remote, index));
    for (const local of this.#disks) {
      for (const remote of this.#remotes) {
        const view = {
          tree: (side: Side) => (side === 'local' ? local : remote).tree,
          trash: () => trashOf(local),
        };
        const pairing = new Pairing(view, scene.verdict);
        local.pairings.push(pairing);
        remote.pairings.push(pairing);
      }
    }
  }

  /** Gives false if the edit changed no file. */
  userEdited(device: number): boolean {
    const place = at(this.#disks, device);
    const before = this.#refresh(place, 'user');
    const keys = changedKeys(before, place.tree);
    const [had, has] = [versionsIn(before), versionsIn(place.tree)];
    const copies = (list: string[], version: string): number =>
      list.filter((one) => one === version).length;
    for (const version of had)
      if (copies(has, version) < copies(had, version)) this.#scene.verdict.giveUp(version);
    for (const version of has) this.#written.add(version);
    for (const key of keys)
      for (const pairing of place.pairings)
        pairing.changed('local', key, place.tree.get(key) ?? null);
    return keys.length > 0;
  }

  powerWasCut(device: number): void {
    const place = at(this.#disks, device);
    const before = this.#refresh(place, 'power cut');
    for (const pairing of place.pairings) {
      pairing.runEnded();
      pairing.powerWasCut();
      for (const key of changedKeys(before, place.tree))
        pairing.rolledBack(key, before.get(key) ?? null, place.tree.get(key) ?? null);
    }
  }

  watch(start: Start): RunWatch {
    const { device, remote: remoteIndex = 0, hints } = start;
    const [local, remote] = [at(this.#disks, device), at(this.#remotes, remoteIndex)];
    const pairing = at(local.pairings, remoteIndex);
    const service = at(this.#scene.remotes, remoteIndex);
    const window = new WriteWindow(
      !hints?.assumeRemoteUnchanged,
      service.has('sha256') || service.has('revision'),
    );
    const landed = (
      place: Place,
      address: Address,
      details: Pick<Effect, 'isReplyLost' | 'isInWindow'>,
    ): void => {
      const { side, source } = place;
      const before = this.#refresh(place, `run of ${device}`);
      const steps = changesAt(address, before, place.tree, source.foldsCase);
      const movedTo = address.from === undefined ? undefined : address.to?.normalize();
      for (const step of steps) pairing.landed({ side, movedTo, ...step, ...details });
      for (const key of changedKeys(before, place.tree)) {
        const isStep = steps.some((step) => step.key === key);
        for (const other of place.pairings)
          if (other !== pairing || !isStep) other.changed(side, key, place.tree.get(key) ?? null);
        for (const other of place.windows) if (other !== window) other.changedByAnother(key);
      }
    };
    remote.windows.add(window);
    pairing.runBegan(start);
    return {
      look: (path) => window.look(path),
      download: (path, content) => {
        pairing.opened('remote', path, content);
        return window.download(path);
      },
      write: (address) => {
        const isOvertaken = window.send(address.from ?? address.to ?? '');
        return (isReplyLost) =>
          landed(remote, address, {
            isReplyLost,
            isInWindow: isOvertaken() && !service.has('conditions'),
          });
      },
      opened: (path, content) => pairing.opened('local', path, content),
      changed: (address) => landed(local, address, { isReplyLost: false, isInWindow: false }),
      ended: (result) => {
        remote.windows.delete(window);
        pairing.runEnded(result);
      },
    };
  }

  /** Every version is in a tree or a trash, unless it was given up. */
  checkNothingIsLost(): void {
    const { verdict } = this.#scene;
    const trees = [...this.#disks, ...this.#remotes].map(({ tree }) => tree);
    const present = new Set([...trees, ...this.#disks.map(trashOf)].flatMap(versionsIn));
    for (const version of this.#written) {
      if (!present.has(version) && !verdict.expendable.has(version))
        verdict.fail('lost version', `${version} is in no tree and no trash`);
    }
  }

  /** Takes a new look at a place, and gives the old one. */
  #refresh(place: Place, actor: string): Tree {
    const { versions, verdict } = this.#scene;
    const before = place.tree;
    place.tree = place.source.tree();
    for (const key of changedKeys(before, place.tree))
      this.#scene.trace(
        `${actor}: ${place.name} "${key}" ${before.get(key) ?? '-'} -> ${place.tree.get(key) ?? '-'}`,
      );
    for (const content of versionsIn(place.tree)) {
      if (!versions.includes(content))
        verdict.fail(
          'partial content',
          `${place.name} holds ${JSON.stringify(content)}, which nobody wrote`,
        );
    }
    return before;
  }
}

function trashOf({ source }: Place): Tree {
  return source.tree(`${STATE}/trash`);
}

export function at<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined)
    throw new RangeError(`The history names number ${index}, of ${items.length}.`);
  return item;
}
