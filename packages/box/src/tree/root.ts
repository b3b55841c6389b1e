import type { CallOptions } from '@cloud-sync/core';
import type { Api } from '../service/api.js';
import { dataOf, isGone, rootMissing, unreadable } from '../service/errors.js';
import { isActive, itemOf } from '../service/items.js';
import { textOf } from '../service/json.js';

/** The id that every account has for its own top folder. */
export const ALL_FILES = '0';

/** The synced folder itself. It is named by id, so it can't be created. */
export class Root {
  readonly #api: Api;
  readonly #id: string;
  #userId: string | undefined;

  constructor(api: Api, id: string) {
    this.#api = api;
    this.#id = id;
  }

  /** Rejects unless the folder is there. All Files always is, so the question is whose it is. */
  async check(options: CallOptions): Promise<void> {
    if (this.#id === ALL_FILES) return void (await this.userId(options));
    const purpose = { doing: `open the Box folder ${this.#id}` };
    const query = { fields: 'type,name,item_status' };
    const url = `/folders/${this.#id}`;
    const reply = await this.#api.send({ ...purpose, method: 'GET', url, query }, options);
    // Box answers 405 for an id that is not in its format.
    if (isGone(reply) || reply.status === 405) throw rootMissing(this.#id);
    const data = dataOf(reply, purpose);
    if (itemOf(data, purpose).type !== 'folder' || !isActive(data)) throw rootMissing(this.#id);
  }

  /** Folder ids are unique across Box, but for All Files. */
  async identity(options: CallOptions): Promise<string> {
    const service = `box:${new URL(this.#api.addresses.baseUrl).host}`;
    const user = this.#id === ALL_FILES ? `/users/${await this.userId(options)}` : '';
    return `${service}${user}/folders/${this.#id}`;
  }

  async userId(options: CallOptions): Promise<string> {
    if (this.#userId) return this.#userId;
    const purpose = { doing: 'ask Box whose account this is' };
    const request = {
      ...purpose,
      method: 'GET',
      url: '/users/me',
      query: { fields: 'id' },
    } as const;
    const userId = textOf(dataOf(await this.#api.send(request, options), purpose), 'id');
    if (!userId) throw unreadable(purpose);
    this.#userId = userId;
    return userId;
  }

  /** For when someone else may have signed in. */
  forgetUser(): void {
    this.#userId = undefined;
  }
}
