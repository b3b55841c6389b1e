import { randomUUID } from 'node:crypto';
import type { EventLog } from './event-log.js';
import type { Version } from './tree.js';

/** What all users share. */
export class Service {
  origins = { api: '', upload: '', download: '', realtime: '' };
  readonly accessTokens = new Set<string>();
  /** When the tokens end that the token endpoint gave. */
  readonly tokenEnds = new Map<string, number>();
  /** Authorisation codes, with when each ends. */
  readonly codes = new Map<string, number>();
  /** The last refresh, for as long as repeating it gives the same tokens. */
  lastRefresh: { used: string; accessToken: string } | undefined;
  /** Download links by their secret. */
  readonly links = new Map<string, { version: Version; endsAt: number }>();
  /** Long-poll addresses by their id. */
  readonly channels = new Map<string, { events: EventLog; usesLeft: number }>();
  #lastId = 100_000;

  nextId(): string {
    return String(++this.#lastId);
  }

  issueToken(): string {
    const token = randomUUID().replaceAll('-', '');
    this.accessTokens.add(token);
    return token;
  }

  /** Judges the token of a request. */
  admits(token: string): boolean {
    if (token === this.lastRefresh?.accessToken) this.lastRefresh = undefined;
    return this.accessTokens.has(token) && Date.now() < (this.tokenEnds.get(token) ?? Infinity);
  }
}
