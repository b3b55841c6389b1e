import type { RemoteFileInfo, WriteOptions } from '@cloud-sync/core';
import { assertExpected, hasCode, remoteChanged } from '@cloud-sync/core/kit';
import type { Api } from './api.js';
import { hasStatus, isMalformed, isUnsupported, Refusal } from './errors.js';
import type { Probe } from './probe.js';
import { stat } from './stat.js';
import { type Condition, ifMatch } from './transport/transport.js';

type Write = 'put' | 'complete' | 'copy' | 'delete';

/**
 * Makes a write honour `expected` on any server. The condition is sent wherever the server takes
 * it, and the file is also looked up first unless the server is proven to enforce it.
 */
export class Conditions {
  readonly #api: Api;
  readonly #probe: Probe;
  readonly #unsupported = new Set<string>();

  constructor(api: Api, probe: Probe) {
    this.#api = api;
    this.#probe = probe;
  }

  /** Rejects with `REMOTE_CHANGED` if the file is not as expected. */
  async write<T>(
    write: Write,
    path: string,
    options: WriteOptions,
    send: (condition: Condition) => Promise<T>,
  ): Promise<T> {
    const { expected } = options;
    if (expected === undefined) return send({});
    const name = expected ? 'IfMatch' : 'IfNoneMatch';
    const feature = `${write} ${name}`;
    const verdict = write === 'put' ? await this.#probe.verdictOn(name, options) : 'unknown';
    const supported = verdict !== 'unsupported' && !this.#unsupported.has(feature);

    let etag = expected?.revision;
    if (verdict !== 'enforced' || !supported || (expected && !etag)) {
      const actual = await stat(this.#api, path, options);
      assertVersion(path, expected, actual);
      etag = actual?.revision;
    }
    if (!supported) return send({});

    try {
      return await (etag ? this.#ifMatch(path, etag, options, send) : send({ IfNoneMatch: '*' }));
    } catch (error) {
      if (failedCondition(error)) throw remoteChanged(path);
      if (!isUnsupported(error)) throw error;
    }
    assertVersion(path, expected, await stat(this.#api, path, options));
    const result = await send({});
    // Only this success shows that the condition was what the server objected to.
    this.#unsupported.add(feature);
    return result;
  }

  async #ifMatch<T>(
    path: string,
    etag: string,
    options: WriteOptions,
    send: (condition: Condition) => Promise<T>,
  ): Promise<T> {
    const quoted = this.#probe.quotesEtags;
    try {
      return await send(ifMatch(etag, quoted));
    } catch (error) {
      if (!isMalformed(error) && !hasStatus(error, 412)) throw error;
      if ((await stat(this.#api, path, options))?.revision !== etag) throw remoteChanged(path);
    }
    // The file is as expected, so the server wants the ETag in the other form.
    const result = await send(ifMatch(etag, !quoted));
    this.#probe.quotesEtags = !quoted;
    return result;
  }
}

/**
 * Stricter than `assertExpected`, for which equal hashes are enough: another tool can change an
 * object and carry its old metadata over.
 */
export function assertVersion(
  path: string,
  expected: WriteOptions['expected'],
  actual: RemoteFileInfo | null,
): void {
  if (expected?.revision && expected.revision !== actual?.revision) throw remoteChanged(path);
  assertExpected(path, expected, actual);
}

/** If-Match on a key that is gone gives 404 on most servers. */
function failedCondition(error: unknown): boolean {
  return (
    hasCode(error, 'REMOTE_CHANGED') ||
    (error instanceof Refusal && error.serviceCode === 'NoSuchKey')
  );
}
