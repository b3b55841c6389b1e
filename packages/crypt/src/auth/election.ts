import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type CallOptions,
  type RemoteFileInfo,
  type StorageAdapter,
  SyncError,
} from '@cloud-sync/core';
import { hasCode, sha256Of, untilAborted, withRetry } from '@cloud-sync/core/kit';
import { CLAIM_PREFIX, KEY_FILE } from '../format/layout.js';
import { isServiceFault } from '../service/errors.js';
import { findKeyFile, type KeyPlace, surveyKeyPlace } from './look.js';

const MAX_ROUNDS = 100;
/** Rival claims that outlast this many rounds, over ten seconds, were left by dead processes. */
const ROUNDS_UNTIL_STALE = 25;

/**
 * Gives a remote its one key file, without relying on conditional writes.
 *
 * A device first stores the key that it means to write as a claim, under a name of its own. It
 * writes the key file only if a later listing shows no claim for another key, and leaves its claim
 * until then. Of two rivals, the later one thus sees the other's claim or key file. A device that
 * finds a claim backs that key instead of its own, so one that died holds nobody up.
 */
export class Election {
  readonly #adapter: StorageAdapter;
  readonly #options: CallOptions;
  readonly #roundsSeen = new Map<string, number>();
  #round = 0;

  constructor(adapter: StorageAdapter, options: CallOptions) {
    this.#adapter = adapter;
    this.#options = options;
  }

  /** Gives the key file that has come to be, which holds `proposal` or another device's. */
  async run(proposal: string): Promise<RemoteFileInfo> {
    for (let place = await this.#survey(); ; place = await this.#survey()) {
      if (place.keyFile) return place.keyFile;
      const [leader, ...others] = await this.#withoutStale(place.claims);
      const text = (leader && (await this.#read(leader))) || proposal;
      const isOpen = others.every((claim) => tagIn(claim) === tagOf(text));
      const keyFile = isOpen ? await this.#stand(text) : undefined;
      if (keyFile) return keyFile;
      await this.#pause();
    }
  }

  /** A failure leaves the claim, since a write of the key file may still land. */
  async #stand(text: string): Promise<RemoteFileInfo | undefined> {
    const claim = `${CLAIM_PREFIX}${tagOf(text)}-${randomBytes(8).toString('hex')}`;
    await this.#write(claim, text, undefined);
    let place = await this.#survey();
    // A listing that lags behind our own claim may lag behind a rival's.
    while (!place.keyFile && !place.claims.includes(claim)) {
      await this.#pause();
      place = await this.#survey();
    }
    let { keyFile } = place;
    if (!keyFile && place.claims.every((other) => tagIn(other) === tagOf(text))) {
      await this.#write(KEY_FILE, text, null);
      while (!(keyFile = (await findKeyFile(this.#adapter, this.#options)).keyFile))
        await this.#pause();
    }
    await removeClaims(
      this.#adapter,
      keyFile ? [...new Set([claim, ...place.claims])] : [claim],
      this.#options,
    );
    return keyFile;
  }

  /** The first claim is never stale: it is backed, and so ends as the key file. */
  async #withoutStale(claims: string[]): Promise<string[]> {
    for (const claim of claims) this.#roundsSeen.set(claim, (this.#roundsSeen.get(claim) ?? 0) + 1);
    const stale = claims.filter((claim) => this.#roundsSeen.get(claim)! > ROUNDS_UNTIL_STALE);
    const backed = stale[0] && (await this.#read(stale[0])) ? stale.shift() : undefined;
    await removeClaims(this.#adapter, stale, this.#options);
    return claims.filter((claim) => claim === backed || !stale.includes(claim));
  }

  /** Gives undefined for a claim that has been withdrawn, or is damaged. */
  async #read(claim: string): Promise<string | undefined> {
    try {
      const bytes = await withRetry(this.#options, (call) =>
        this.#adapter.downloadFile(claim, call),
      );
      const text = Buffer.from(bytes).toString();
      return tagOf(text) === tagIn(claim) ? text : undefined;
    } catch (error) {
      if (isServiceFault(error)) throw error;
      return undefined;
    }
  }

  async #write(path: string, text: string, expected: null | undefined): Promise<void> {
    const details = { expected, sha256: sha256Of(text), lastModified: new Date() };
    try {
      await withRetry(this.#options, (call) =>
        this.#adapter.uploadFile(path, Buffer.from(text), { ...call, ...details }),
      );
    } catch (error) {
      if (!hasCode(error, 'REMOTE_CHANGED')) throw error;
    }
  }

  #survey(): Promise<KeyPlace> {
    return surveyKeyPlace(this.#adapter, this.#options);
  }

  /** Waits a random time, so that rivals fall out of step. */
  async #pause(): Promise<void> {
    if (++this.#round > MAX_ROUNDS) {
      const message = `The devices could not agree on a key file ${KEY_FILE} for the remote. Sync again.`;
      throw new SyncError('UNAVAILABLE', message);
    }
    const longestMs = Math.min(50 * 2 ** this.#round, 1000);
    await untilAborted(sleep(longestMs * (0.25 + Math.random() * 0.75)), this.#options.signal);
    this.#options.onActivity?.();
  }
}

export async function removeClaims(
  adapter: StorageAdapter,
  claims: string[],
  options: CallOptions,
): Promise<void> {
  for (const claim of claims) await withRetry(options, (call) => adapter.deleteFile(claim, call));
}

function tagOf(text: string): string {
  return sha256Of(text).slice(0, 16);
}

function tagIn(claim: string): string {
  return claim.slice(CLAIM_PREFIX.length, CLAIM_PREFIX.length + 16);
}
