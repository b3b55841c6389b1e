import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { StorageAdapter } from '@cloud-sync/core';
import type { Flags } from '../arguments/syntax.js';
import { usageError } from '../errors.js';
import type { Terminal } from '../terminal/terminal.js';

const KEY_FILE = 'gocryptfs.conf';
const KEY_LOOKUP_MS = 10_000;

interface Setting {
  localPath: string;
  flags: Flags;
  terminal: Terminal;
  signal: AbortSignal;
}

/** Gives the adapter to sync through: one that encrypts, or one that refuses an encrypted remote. */
export async function withEncryption(
  adapter: StorageAdapter,
  setting: Setting,
): Promise<StorageAdapter> {
  const { flags, localPath } = setting;
  const given = process.env.CLOUD_SYNC_PASSWORD;
  if (flags.has('no-encrypt')) {
    if (flags.has('encrypt')) throw usageError('Give --encrypt or --no-encrypt, not both.');
    return adapter;
  }
  if (flags.has('encrypt')) {
    // A variable that was filled from a file ends in that file's line break.
    const password = given?.replace(/\r?\n$|\r$/, '') || (await askForPassword(adapter, setting));
    const { EncryptedAdapter } = await import('@cloud-sync/crypt');
    return new EncryptedAdapter({ adapter, password });
  }
  if (given) {
    throw usageError(
      'CLOUD_SYNC_PASSWORD is set, but --encrypt is not given. Add --encrypt, or --no-encrypt to sync in the clear.',
    );
  }
  // A folder that has a key file of its own is an encrypted one being copied as it is.
  return existsSync(join(localPath, KEY_FILE)) ? adapter : refuseIfEncrypted(adapter);
}

/**
 * One forgotten `--encrypt` would upload every file in the clear. To the engine that is a new
 * remote, which it lists before it writes, so the check costs no request.
 */
function refuseIfEncrypted(adapter: StorageAdapter): StorageAdapter {
  const listFiles = adapter.listFiles.bind(adapter);
  adapter.listFiles = async (options) => {
    const files = await listFiles(options);
    if (!files.has(KEY_FILE)) return files;
    throw usageError(
      'The remote is encrypted. Add --encrypt, or --no-encrypt to sync its files as they are stored.',
    );
  };
  return adapter;
}

async function askForPassword(
  adapter: StorageAdapter,
  { terminal, signal }: Setting,
): Promise<string> {
  if (!terminal.canAsk) {
    throw usageError('--encrypt needs a password. Set CLOUD_SYNC_PASSWORD, or run in a terminal.');
  }
  const password = await terminal.ask('Password: ', { isSecret: true });
  if (password === '') throw usageError('No password was given.');
  const lookup = { signal: AbortSignal.any([signal, AbortSignal.timeout(KEY_LOOKUP_MS)]) };
  // With a key file, a typo is refused. Without one, it would become the password.
  if (await adapter.statFile?.(KEY_FILE, lookup).catch(() => null)) return password;
  terminal.warn("If this remote is new, that becomes its password, which can't be reset.");
  if ((await terminal.ask('Password again: ', { isSecret: true })) === password) return password;
  throw usageError('The two passwords differ. Nothing was changed.');
}
