import type { CallOptions } from '@cloud-sync/core';
import { hasCode, KeyedQueue, untilAborted } from '@cloud-sync/core/kit';
import type { Api, Write } from '../service/api.js';
import { FOLDER_TYPE, type Item } from '../service/item.js';

/** Most runs create little. One that uses up its first ids gets as many as Drive gives at once. */
const FIRST_IDS = 50;
const MORE_IDS = 1000;

/**
 * Creates items under ids that are chosen beforehand. An id stays with its key until the outcome
 * is known, so a create that is repeated after a lost reply meets the first one and makes no twin.
 */
export class Creator {
  readonly #api: Api;
  readonly #claims = new Map<string, string>();
  readonly #queue = new KeyedQueue();
  #spare: string[] = [];
  #idsToAsk = FIRST_IDS;

  constructor(api: Api) {
    this.#api = api;
  }

  /** Drops the unused ids, since Drive does not say how long they last. */
  dropSpareIds(): void {
    this.#spare = [];
    this.#idsToAsk = FIRST_IDS;
  }

  /** The id of a create whose outcome is unknown. */
  claimed(key: string): string | undefined {
    return this.#claims.get(key);
  }

  release(key: string): void {
    this.#claims.delete(key);
  }

  async claim(key: string, options: CallOptions): Promise<string> {
    for (;;) {
      const id = this.#claims.get(key) ?? this.#spare.pop();
      if (id !== undefined) {
        this.#claims.set(key, id);
        return id;
      }
      const refill = this.#queue.run('ids', async () => {
        if (this.#spare.length > 0) return;
        this.#spare = await this.#api.generateIds(this.#idsToAsk, options);
        this.#idsToAsk = MORE_IDS;
      });
      await untilAborted(refill, options.signal);
    }
  }

  /** Gives the new item, or what an earlier attempt made, or null if the parent is gone. */
  async create(
    key: string,
    write: Write,
    options: CallOptions,
    content?: Uint8Array,
    isRepeat = false,
  ): Promise<Item | null> {
    const id = await this.claim(key, options);
    try {
      const metadata = { ...write.metadata, id };
      const item =
        (await this.#api.write({ ...write, metadata }, options, content)) ??
        (await this.#api.get(id, options));
      this.release(key);
      return item;
    } catch (error) {
      if (!hasCode(error, 'ADAPTER_ERROR') || error.retryable) throw error;
      // The id itself may be what Drive refused, so the create gets one more try with a new one.
      this.release(key);
      if (isRepeat) throw error;
      this.dropSpareIds();
      return this.create(key, write, options, content, true);
    }
  }

  /** Gives null if the parent is gone or in the trash, where Drive would accept the folder. */
  async createFolder(parentId: string, name: string, options: CallOptions): Promise<Item | null> {
    const metadata = { name, mimeType: FOLDER_TYPE, parents: [parentId] };
    const write = { doing: `create the folder "${name}" on Drive`, metadata };
    const folder = await this.create(`/${parentId}/${name}`, write, options);
    return folder && !folder.trashed && folder.name === name ? folder : null;
  }
}
