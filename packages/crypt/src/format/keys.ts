import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto';
import { PathCipher } from './path-cipher.js';

export const KEY_BYTES = 32;

/** All that comes from one master key. */
export interface Keys {
  /** Tells this master key from others, and reveals nothing about it. */
  readonly fingerprint: string;
  readonly paths: PathCipher;
  readonly content: KeyObject;
  /** Chooses nonces. Reading needs none, so it is no part of the format. */
  readonly nonces: KeyObject;
}

export function keysOf(masterKey: Uint8Array, longestName: number): Keys {
  return {
    fingerprint: derive(masterKey, 'cloud-sync key fingerprint').toString('hex', 0, 12),
    paths: new PathCipher(derive(masterKey, 'EME filename encryption'), longestName),
    content: contentKeyOf(masterKey),
    nonces: createSecretKey(derive(masterKey, 'cloud-sync nonce derivation')),
  };
}

export function contentKeyOf(secret: Uint8Array): KeyObject {
  return createSecretKey(derive(secret, 'AES-GCM file content encryption'));
}

function derive(secret: Uint8Array, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, '', purpose, KEY_BYTES));
}
