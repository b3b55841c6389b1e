import { SyncError } from '../errors/sync-error.js';
import { MAX_FILES, tooManyFiles } from '../limits.js';

const MAX_PAGES = 20_000;
const MAX_PAGES_WITHOUT_NEWS = 500;

/** Ends a chain of pages that would never end. Use one for each chain. */
export class PageGuard {
  readonly #tokens = new Set<string>();
  #found = 0;
  #pagesWithoutNews = 0;

  /** Call before following `token`, with the number of distinct entries found so far. */
  next(token: string, found: number): void {
    if (found > MAX_FILES) throw tooManyFiles('remote');
    this.#pagesWithoutNews = found > this.#found ? 0 : this.#pagesWithoutNews + 1;
    this.#found = found;
    if (this.#tokens.has(token)) throw endless('gave the same page token twice');
    if (this.#tokens.add(token).size > MAX_PAGES) throw endless('went past 20,000 pages');
    if (this.#pagesWithoutNews > MAX_PAGES_WITHOUT_NEWS) {
      throw endless(`gave ${MAX_PAGES_WITHOUT_NEWS} pages in a row with nothing new`);
    }
  }
}

function endless(symptom: string): SyncError {
  return new SyncError(
    'LISTING_INCOMPLETE',
    `The remote listing does not end: the service ${symptom}. Check the endpoint and any proxy.`,
    { retryable: false },
  );
}
