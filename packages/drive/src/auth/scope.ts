import { SyncError } from '@cloud-sync/core';

/** The OAuth scope that an adapter works in. */
export const DriveScope = {
  /** `drive`: everything in the user's Drive. */
  fullDrive: 'fullDrive',
  /** `drive.file`: only what this app created. */
  driveFile: 'driveFile',
  /** `drive.appdata`: only this app's hidden folder. */
  appData: 'appData',
} as const;

/** The OAuth scope that an adapter works in. */
export type DriveScope = (typeof DriveScope)[keyof typeof DriveScope];

export const SCOPE_URLS: Readonly<Record<DriveScope, string>> = {
  fullDrive: 'https://www.googleapis.com/auth/drive',
  driveFile: 'https://www.googleapis.com/auth/drive.file',
  appData: 'https://www.googleapis.com/auth/drive.appdata',
};

const BRAND = Symbol.for('@cloud-sync/DriveScopeError');

/** The token lacks the adapter's OAuth scope. Its `code` is `INSUFFICIENT_SCOPE`. */
export class DriveScopeError extends SyncError {
  /** The scope that the adapter was made for. */
  readonly declaredScope: DriveScope;
  /** The scope to ask the user for, as Google spells it. */
  readonly requiredScope: string;

  constructor(declaredScope: DriveScope) {
    super(
      'INSUFFICIENT_SCOPE',
      `The token lacks the OAuth scope of this adapter (DriveScope.${declaredScope}). Sign in again asking for ${SCOPE_URLS[declaredScope]}, or use the DriveAdapter factory that matches the token.`,
    );
    this.name = 'DriveScopeError';
    this.declaredScope = declaredScope;
    this.requiredScope = SCOPE_URLS[declaredScope];
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Makes `instanceof` hold across the ESM and CJS builds, which each have a class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== DriveScopeError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}
