import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import type { TokenStore } from '@cloud-sync/core';
import { fieldOf, flushFolder, parseJson, systemCodeOf } from '@cloud-sync/core/kit';

export type Service = 'drive' | 'box';

/** The user's OAuth app, and the tokens that it was given. */
export interface Account {
  clientId: string;
  clientSecret: string;
  tokens?: string;
}

/** One service's sign-in, in a file that only the user can read. */
export class AccountFile implements TokenStore {
  readonly path: string;

  constructor(service: Service) {
    this.path = join(configFolder(), 'cloud-sync', `${service}.json`);
  }

  /** A damaged file is no sign-in, and the next login replaces it. */
  async read(): Promise<Account | undefined> {
    const text = await readFile(this.path, 'utf8').catch((error: unknown) =>
      systemCodeOf(error) === 'ENOENT' ? '' : Promise.reject(error),
    );
    const stored = parseJson(text.trim());
    const [clientId, clientSecret, tokens] = ['clientId', 'clientSecret', 'tokens'].map((name) =>
      fieldOf(stored, name),
    );
    if (typeof clientId !== 'string' || typeof clientSecret !== 'string') return undefined;
    return { clientId, clientSecret, tokens: typeof tokens === 'string' ? tokens : undefined };
  }

  /** All or nothing, and flushed: Box's old refresh token is already spent. */
  async write(account: Account): Promise<void> {
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    const draft = `${this.path}.${randomUUID()}`;
    try {
      const file = await open(draft, 'wx', 0o600);
      try {
        await file.writeFile(`${JSON.stringify(account, null, 2)}\n`);
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(draft, this.path);
    } finally {
      await rm(draft, { force: true });
    }
    await flushFolder(dirname(this.path));
  }

  remove(): Promise<void> {
    return rm(this.path, { force: true });
  }

  async load(): Promise<string | undefined> {
    return (await this.read())?.tokens;
  }

  /** Does not undo a logout. */
  async save(tokens: string | undefined): Promise<void> {
    const account = await this.read();
    if (account) await this.write({ ...account, tokens });
  }

  /** The app stays, so the next login need not ask for it. */
  clear(): Promise<void> {
    return this.save(undefined);
  }
}

function configFolder(): string {
  const { XDG_CONFIG_HOME: chosen, APPDATA: appData } = process.env;
  if (chosen && isAbsolute(chosen)) return chosen;
  if (process.platform === 'win32') return appData || join(homedir(), 'AppData', 'Roaming');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.config');
}
