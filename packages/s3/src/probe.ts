import type { CallOptions } from '@cloud-sync/core';
import {
  debug,
  hasCode,
  KeyedQueue,
  sha256Of,
  STATE_FOLDER,
  untilAborted,
} from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { hasStatus, isDeclined, isMalformed, isUnsupported } from './errors.js';
import { SCRATCH_PATH } from './keys.js';
import { keyDecoder } from './pages.js';
import { type Condition, ifMatch } from './transport/transport.js';

export type ConditionName = keyof Condition;

/** What the server does with a condition on PutObject. */
export type Verdict = 'enforced' | 'ignored' | 'unsupported' | 'unknown';

const EMPTY = { bytes: new Uint8Array(), sha256: sha256Of('') };
const NO_SUCH_ETAG = '0'.repeat(32);

/**
 * Finds out whether PutObject enforces a condition. A server that ignores one reports success, so
 * only a write that should fail can tell. Each is probed when a write first needs it:
 * If-None-Match in three requests, and If-Match usually in one.
 *
 * All devices share one scratch key, so litter cannot pile up. Another device that removes it in
 * mid-probe can make a server look worse than it is, never better.
 */
export class Probe {
  /** Unquoted comes first: AWS and MinIO take either form, and Ceph and Spaces only that one. */
  quotesEtags = false;
  readonly #api: Api;
  readonly #verdicts = new Map<ConditionName, Verdict>();
  readonly #queue = new KeyedQueue();

  constructor(api: Api) {
    this.#api = api;
  }

  /** Shows in one request that the folder can be listed, and removes what a dead probe left. */
  async startRun(options: CallOptions): Promise<void> {
    // A poor verdict can come from a race or from a policy that has changed since.
    for (const [name, verdict] of this.#verdicts) {
      if (verdict === 'ignored' || verdict === 'unknown') this.#verdicts.delete(name);
    }
    const api = this.#api;
    const page = await api
      .list({ Prefix: `${api.prefix}${STATE_FOLDER}/` }, options)
      .catch((error: unknown) => {
        // A policy may allow the folder's own prefix and none beneath it.
        if (!hasCode(error, 'PERMISSION_DENIED')) throw error;
        return api.list({ Prefix: api.prefix, MaxKeys: 1 }, options);
      });
    const decode = keyDecoder(page);
    if (page.Contents?.some(({ Key = '' }) => decode(Key) === api.prefix + SCRATCH_PATH)) {
      await this.#removeScratch(options);
    }
  }

  verdictOn(name: ConditionName, options: CallOptions): Verdict | Promise<Verdict> {
    // One caller probes under its own signal. If that fails, the next in line takes over.
    const probeOnce = async (): Promise<Verdict> => {
      const verdict = this.#verdicts.get(name) ?? (await this.#probe(name, options));
      this.#verdicts.set(name, verdict);
      return verdict;
    };
    return this.#verdicts.get(name) ?? untilAborted(this.#queue.run('', probeOnce), options.signal);
  }

  async #probe(name: ConditionName, options: CallOptions): Promise<Verdict> {
    // A server that ignores one condition is not trusted with the other.
    if ([...this.#verdicts.values()].includes('ignored')) return 'ignored';
    const condition: Condition =
      name === 'IfMatch' ? ifMatch(NO_SUCH_ETAG, this.quotesEtags) : { IfNoneMatch: '*' };
    let verdict = await this.#write(condition, options);
    const stored = verdict === 'ignored';
    // If-None-Match can fail only once the key exists.
    if (stored && name === 'IfNoneMatch') verdict = await this.#write(condition, options);
    if (stored || (name === 'IfNoneMatch' && verdict === 'enforced')) {
      await this.#removeScratch(options);
    }
    debug(`s3: ${name} on PutObject is ${verdict}`);
    return verdict;
  }

  async #write(condition: Condition, options: CallOptions): Promise<Verdict> {
    try {
      await this.#api.put(SCRATCH_PATH, { Metadata: {}, ...condition }, EMPTY, options);
      return 'ignored';
    } catch (error) {
      if (hasStatus(error, 412) || (condition.IfMatch && hasCode(error, 'NOT_FOUND'))) {
        return 'enforced';
      }
      if (isUnsupported(error)) return 'unsupported';
      if (condition.IfMatch === NO_SUCH_ETAG && isMalformed(error)) {
        this.quotesEtags = true;
        return this.#write(ifMatch(NO_SUCH_ETAG, true), options);
      }
      if (isDeclined(error) || hasCode(error, 'REMOTE_CHANGED', 'INVALID_NAME')) return 'unknown';
      throw error;
    }
  }

  /** The object is empty and never listed, so failing to remove it is no reason to fail a sync. */
  async #removeScratch(options: CallOptions): Promise<void> {
    try {
      await this.#api.delete(SCRATCH_PATH, undefined, options);
    } catch (error) {
      options.signal?.throwIfAborted();
      debug(`s3: the scratch object stays until a later run: ${String(error)}`);
    }
  }
}
