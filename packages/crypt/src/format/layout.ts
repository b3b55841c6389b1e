import { nameOf } from '@cloud-sync/core/kit';
import { AES_BLOCK, MAX_EME_BYTES } from './eme.js';

/** Holds the master key, wrapped by the password. */
export const KEY_FILE = 'gocryptfs.conf';
/** Starts the name of a key file that a device has proposed, and that may yet lose to another. */
export const CLAIM_PREFIX = `${KEY_FILE}.claim-`;
/** Starts the stand-in for an encrypted name that is too long for a disk. */
export const LONG_PREFIX = 'gocryptfs.longname.';
/** Ends the file that lies beside such a stand-in, and holds the encrypted name. */
export const NAME_FILE_SUFFIX = '.name';

const LONG_NAME = /^gocryptfs\.longname\.[\w-]{43}$/;

export function isLongName(name: string): boolean {
  return LONG_NAME.test(name);
}

export function isNameFile(stored: string): boolean {
  return (
    stored.endsWith(NAME_FILE_SUFFIX) &&
    isLongName(nameOf(stored).slice(0, -NAME_FILE_SUFFIX.length))
  );
}

/** Whether a stored file serves the format, and is nobody's content. */
export function isBookkeeping(stored: string): boolean {
  return stored === KEY_FILE || stored.startsWith(CLAIM_PREFIX) || isNameFile(stored);
}

/** The leading parts of a stored path that end in a long name, outermost first. */
export function longStepsOf(stored: string): string[] {
  if (!stored.includes(LONG_PREFIX)) return [];
  const names = stored.split('/');
  return names.flatMap((name, at) => (isLongName(name) ? [names.slice(0, at + 1).join('/')] : []));
}

/** The bytes of an encrypted name, or undefined if no key could have made this text. */
export function blocksOf(encrypted: string): Buffer | undefined {
  const blocks = Buffer.from(encrypted, 'base64url');
  const fits =
    blocks.length > 0 && blocks.length <= MAX_EME_BYTES && blocks.length % AES_BLOCK === 0;
  return fits && blocks.toString('base64url') === encrypted ? blocks : undefined;
}

/** Whether some key could have made this path. */
export function looksEncrypted(stored: string): boolean {
  return stored.split('/').every((name) => isLongName(name) || blocksOf(name));
}
