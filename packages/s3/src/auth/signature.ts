import { createHmac, hash } from 'node:crypto';
import type { S3Credentials } from './credentials.js';

/** A request whose path and query are already escaped, and whose query is sorted by name. */
export interface Signable {
  method: string;
  path: string;
  query: string;
  /** In lower case. All are signed. */
  headers: Record<string, string>;
}

const ALGORITHM = 'AWS4-HMAC-SHA256';
const EMPTY_SHA256 = hash('sha256', '');

/** Signature Version 4. The SDK's signer takes twice as long, and needs the SDK loaded. */
export class Signer {
  readonly #region: string;
  readonly #service: string;
  #derived: { scope: string; secret: string; key: Buffer } | undefined;

  constructor(region: string, service: string) {
    this.#region = region;
    this.#service = service;
  }

  /** Adds the signature, and the headers that it needs, to the request's headers. */
  sign({ method, path, query, headers }: Signable, credentials: S3Credentials, now: Date): void {
    const stamp = now.toISOString().replace(/[-:]|\.\d+/g, '');
    const scope = `${stamp.slice(0, 8)}/${this.#region}/${this.#service}/aws4_request`;
    const payload = (headers['x-amz-content-sha256'] ??= EMPTY_SHA256);
    headers['x-amz-date'] = stamp;
    if (credentials.sessionToken) headers['x-amz-security-token'] = credentials.sessionToken;

    const names = Object.keys(headers).sort();
    const lines = names.map((name) => `${name}:${headers[name]?.trim().replace(/\s+/g, ' ')}\n`);
    const canonical = [method, path, query, lines.join(''), names.join(';'), payload].join('\n');
    const digest = hash('sha256', canonical);
    const signature = createHmac('sha256', this.#keyFor(scope, credentials.secretAccessKey))
      .update(`${ALGORITHM}\n${stamp}\n${scope}\n${digest}`)
      .digest('hex');
    headers.authorization = `${ALGORITHM} Credential=${credentials.accessKeyId}/${scope}, SignedHeaders=${names.join(';')}, Signature=${signature}`;
  }

  #keyFor(scope: string, secret: string): Buffer {
    if (this.#derived?.scope !== scope || this.#derived.secret !== secret) {
      let key = Buffer.from(`AWS4${secret}`);
      for (const step of scope.split('/')) key = createHmac('sha256', key).update(step).digest();
      this.#derived = { scope, secret, key };
    }
    return this.#derived.key;
  }
}
