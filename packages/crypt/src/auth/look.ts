import {
  type CallOptions,
  type RemoteFileInfo,
  type StorageAdapter,
  SyncError,
} from '@cloud-sync/core';
import { withRetry } from '@cloud-sync/core/kit';
import { CLAIM_PREFIX, KEY_FILE, looksEncrypted } from '../format/layout.js';

/** The state of a remote's key. */
export interface KeyPlace {
  keyFile: RemoteFileInfo | undefined;
  /** The paths of the key files that devices have proposed, sorted. */
  claims: string[];
}

/** Finds the key file, in one request where the adapter can. */
export async function findKeyFile(
  adapter: StorageAdapter,
  options: CallOptions,
): Promise<KeyPlace> {
  const keyFile = await statKeyFile(adapter, options);
  return keyFile ? { keyFile, claims: [] } : surveyKeyPlace(adapter, options);
}

/** Lists the remote. Rejects if it holds encrypted files without their key. */
export async function surveyKeyPlace(
  adapter: StorageAdapter,
  options: CallOptions,
): Promise<KeyPlace> {
  const { files, skipped } = await list(adapter, options);
  const paths = [...files.keys()];
  const claims = paths.filter((path) => path.startsWith(CLAIM_PREFIX)).sort();
  // A listing takes time, so it can miss a new key file and yet show what followed from it.
  const keyFile =
    files.get(KEY_FILE) ??
    (adapter.statFile
      ? await statKeyFile(adapter, options)
      : (await list(adapter, options)).files.get(KEY_FILE));
  if (keyFile) return { keyFile, claims };
  const mayHideKey = skipped.some((path) => path === '' || path === KEY_FILE);
  if (!mayHideKey && ![...paths, ...skipped].some(looksEncrypted)) return { keyFile, claims };
  throw new SyncError(
    'REMOTE_NOT_FOUND',
    `The remote holds encrypted files, but their key file ${KEY_FILE} is missing or out of reach. Put it back from the service's trash or from a copy. To start over instead, use an empty remote folder.`,
  );
}

async function statKeyFile(
  adapter: StorageAdapter,
  options: CallOptions,
): Promise<RemoteFileInfo | undefined> {
  return (
    (await withRetry(options, async (call) => adapter.statFile?.(KEY_FILE, call))) ?? undefined
  );
}

function list(
  adapter: StorageAdapter,
  options: CallOptions,
): Promise<{ files: Map<string, RemoteFileInfo>; skipped: string[] }> {
  return withRetry(options, async (call) => {
    const skipped: string[] = [];
    const files = await adapter.listFiles({
      ...call,
      // Spares the adapter from reading files for their hashes.
      known: new Map(),
      readOnly: true,
      onSkipped: ({ path }) => skipped.push(path),
    });
    return { files, skipped };
  });
}
