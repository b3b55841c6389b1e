import { SyncError } from '@cloud-sync/core';

/** HTTP headers that authorise a request, such as `{ Authorization: 'Bearer …' }`. */
export type DriveHeaders = Record<string, string> | Headers;

/** An OAuth2 or JWT client from `googleapis`, `@googleapis/drive` or `google-auth-library`. */
export interface DriveOAuth2Client {
  /** Gives the headers for the next request. */
  getRequestHeaders(): Promise<DriveHeaders>;
}

/** What an adapter takes as `auth`. */
export type DriveAuth = DriveAuthClient | DriveOAuth2Client;

/** Authorises requests with headers from your own sign-in code. */
export class DriveAuthClient {
  readonly #source: () => DriveHeaders | Promise<DriveHeaders>;

  /**
   * A function is called at the start of each run, and again when Drive refuses its token. Fixed
   * headers work until their token expires, after about an hour.
   */
  constructor(headers: DriveHeaders | (() => DriveHeaders | Promise<DriveHeaders>)) {
    if (typeof headers === 'function') {
      this.#source = headers;
    } else {
      const fixed = checkHeaders(headers);
      this.#source = () => fixed;
    }
  }

  /** Gives the current headers. */
  async getRequestHeaders(): Promise<Headers> {
    return checkHeaders(await this.#source());
  }
}

function checkHeaders(given: DriveHeaders): Headers {
  try {
    const headers = new Headers(given);
    if (headers.get('authorization')) return headers;
  } catch {
    // The complaint would quote the token.
  }
  throw new SyncError(
    'INVALID_OPTION',
    'The headers of a DriveAuthClient are malformed or lack Authorization. Give { Authorization: `Bearer ${token}` }, or a function that returns that.',
  );
}
