import * as z from 'zod/mini';
import type { LocalStore, StoreWriter } from '../local/store.js';
import { readWhole, removeIfPresent } from '../local/store-files.js';
import { parseJson } from '../util/json.js';
import { slicesOfLines } from '../util/text.js';
import { JOURNAL_FILE } from '../names/layout.js';
import { baseFileOf, entrySchema, intentSchema, type SyncRecord } from './records.js';

const lineSchema = z.union([
  z.tuple([z.literal('intent'), z.string(), intentSchema]),
  z.tuple([z.literal('base'), z.string(), z.nullable(entrySchema)]),
]);

export type JournalLine = z.infer<typeof lineSchema>;

/** Brings a record up to date with what a dead run did after it last saved the manifest. */
export async function replayJournal(store: LocalStore, record: SyncRecord): Promise<void> {
  const bytes = await readWhole(store, JOURNAL_FILE);
  const start = (bytes?.indexOf('\n') ?? -1) + 1;
  if (
    !bytes ||
    !record.owner ||
    bytes.toString('utf8', 0, start) !== headOf(record.owner.generation)
  )
    return;
  for (const slice of slicesOfLines(bytes.subarray(start))) {
    for (const text of slice.trimEnd().split('\n')) {
      const line = lineSchema.safeParse(parseJson(text)).data;
      // The run died in this line. The lines before it are all true.
      if (!line) return;
      applyLine(record, line);
    }
  }
}

export function applyLine(record: SyncRecord, line: JournalLine): void {
  const key = line[1];
  if (line[0] === 'intent') {
    record.intents.set(key, line[2]);
    return;
  }
  record.intents.delete(key);
  record.heldDeletes.delete(key);
  if (line[2]) record.files.set(key, baseFileOf(line[2]));
  else record.files.delete(key);
}

function headOf(generation: string): string {
  return `${JSON.stringify(['after', generation])}\n`;
}

/** Appends to the journal. Lines that arrive while one write is under way share the next. */
export class JournalWriter {
  readonly #store: LocalStore;
  readonly #flushData: () => Promise<void>;
  #text: string;
  #claimsData = false;
  #writer: StoreWriter | undefined;
  #last: Promise<void> = Promise.resolve();
  #isQueued = false;

  constructor(store: LocalStore, generation: string, flushData: () => Promise<void>) {
    this.#store = store;
    this.#flushData = flushData;
    this.#text = headOf(generation);
  }

  /** Resolves once the line is with the system. One failure fails every later call. */
  append(line: JournalLine): Promise<void> {
    this.#text += `${JSON.stringify(line)}\n`;
    this.#claimsData ||= line[0] === 'base';
    if (!this.#isQueued) this.#last = this.#last.then(() => this.#write());
    this.#isQueued = true;
    return this.#last;
  }

  async close(): Promise<void> {
    await this.#last.catch(() => {});
    await this.#writer?.close().catch(() => {});
  }

  async #write(): Promise<void> {
    const text = this.#text;
    const claimsData = this.#claimsData;
    this.#text = '';
    this.#claimsData = false;
    this.#isQueued = false;
    // The journal itself is never flushed: a line lost to a power cut only makes the base older.
    // A line that outlived the data it speaks of would make that data look edited or deleted.
    if (claimsData) await this.#flushData();
    if (!this.#writer) {
      removeIfPresent(this.#store, JOURNAL_FILE);
      this.#writer = await this.#store.openAppend(JOURNAL_FILE);
    }
    await this.#writer.write([Buffer.from(text)]);
  }
}
