import type { CallOptions } from '@cloud-sync/core';
import type { Api, BoxRequest } from './api.js';
import { codeOf, dataOf, isSuccess, type Reply } from './errors.js';
import { type BoxFile, HASH_PAIR_KEY } from './items.js';
import { bestEffort } from './waiting.js';

/** Keeps SHA-256s in `global/properties`. Not every plan has metadata, so all of it is optional. */
export class Metadata {
  readonly #api: Api;
  readonly #stores: boolean;
  #readable = true;
  #writable = true;

  constructor(api: Api, stores: boolean) {
    this.#api = api;
    this.#stores = stores;
  }

  /** Forgets past refusals, since a plan or a role can change under a long-lived adapter. */
  tryAgain(): void {
    this.#readable = true;
    this.#writable = true;
  }

  /** Reads `fields` with the properties inline, or without them if Box refuses that. */
  async read(request: BoxRequest, fields: string, options: CallOptions): Promise<Reply> {
    const ask = (wanted: string): Promise<Reply> =>
      this.#api.send({ ...request, query: { ...request.query, fields: wanted } }, options);
    if (!this.#readable) return ask(fields);
    const reply = await ask(`${fields},metadata.global.properties`);
    if (!isRefusal(reply)) return reply;
    const plain = await ask(fields);
    if (isSuccess(plain)) this.#readable = false;
    return plain;
  }

  /** Stores a version's hash. If that fails, other devices go by Box's SHA-1. */
  async store(file: BoxFile, sha256: string, path: string, options: CallOptions): Promise<void> {
    // The Dart library trusts any hash that it finds, so one that is there is never left stale.
    if (!this.#stores && !file.hasStoredHash) return;
    if (!this.#writable || !file.sha1) return;
    const values = { sha256, [HASH_PAIR_KEY]: `${file.sha1}:${sha256}` };
    const common = {
      url: `/files/${file.id}/metadata/global/properties`,
      doing: `store the hash of "${path}"`,
      path,
    };
    const create: BoxRequest = { ...common, method: 'POST', json: values };
    // `add` sets a key whether or not it exists, and leaves the keys of other apps alone.
    const patch: BoxRequest = {
      ...common,
      method: 'PUT',
      headers: { 'Content-Type': 'application/json-patch+json' },
      json: Object.entries(values).map(([key, value]) => ({ op: 'add', path: `/${key}`, value })),
    };
    const [likely, other] = file.hasProperties ? [patch, create] : [create, patch];
    await bestEffort(options, async (attempt) => {
      let reply = await this.#api.send(likely, attempt);
      if (reply.status === 404 || reply.status === 409)
        reply = await this.#api.send(other, attempt);
      if (isRefusal(reply)) this.#writable = false;
      dataOf(reply, common);
    });
  }
}

/** Box does not document how a plan refuses metadata. Terms of service bar the item, not the plan. */
function isRefusal(reply: Reply): boolean {
  return [400, 402, 403].includes(reply.status) && codeOf(reply) !== 'terms_of_service_required';
}
