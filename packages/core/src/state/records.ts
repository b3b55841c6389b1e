import * as z from 'zod/mini';
import type { BaseFile, SideName } from '../plan/model.js';

/** A write that was about to be made: `side` would then hold `sha256`, or no file if that is null. */
export interface Intent {
  side: SideName;
  sha256: string | null;
}

/** What a remote version that is not the base was found to hold. */
export interface RemoteHash {
  revision: string;
  sha256: string;
  modifiedMs: number;
}

/** Tells a folder from a copy of it. */
export interface FolderMark {
  path: string;
  inode: number;
  /** 0 if the disk does not say. */
  bornMs: number;
}

/** All that is remembered about syncing with one remote. */
export interface SyncRecord {
  /** Null if the manifest is Dart's, which names no remote. */
  owner: { remote: string; folder: FolderMark; generation: string } | null;
  lastSyncedMs: number | null;
  files: Map<string, BaseFile>;
  intents: Map<string, Intent>;
  heldDeletes: Set<string>;
  remoteHashes: Map<string, RemoteHash>;
}

export function emptyRecord(): SyncRecord {
  return {
    owner: null,
    lastSyncedMs: null,
    files: new Map(),
    intents: new Map(),
    heldDeletes: new Set(),
    remoteHashes: new Map(),
  };
}

export const sha256Schema = z.string().check(z.regex(/^[0-9a-f]{64}$/));

export const intentSchema = z.object({
  side: z.enum(['local', 'remote']),
  sha256: z.nullable(sha256Schema),
});

export const entrySchema = z.object({
  path: z.string(),
  sha256: sha256Schema,
  lastModified: z.string(),
  sizeBytes: z.optional(z.number()),
  revision: z.optional(z.string()),
  remotePath: z.optional(z.string()),
  origin: z.optional(z.enum(['dart', 'copy'])),
});

/** A base entry as the manifest and the journal store it. Its first three fields are Dart's. */
export type StoredEntry = z.infer<typeof entrySchema>;

export function storedEntryOf(path: string, file: BaseFile): StoredEntry {
  const { sha256, modifiedMs, sizeBytes, revision, remotePath, origin } = file;
  const lastModified = new Date(new Date(modifiedMs).getTime() || 0).toISOString();
  return { path, sha256, lastModified, sizeBytes, revision, remotePath, origin };
}

export function baseFileOf(entry: StoredEntry): BaseFile {
  const { sha256, lastModified, sizeBytes, revision, remotePath, origin } = entry;
  // Dart's times may name no zone; `Date.parse` takes those for local, as Dart means them.
  return {
    sha256,
    modifiedMs: Date.parse(lastModified) || 0,
    sizeBytes,
    revision,
    remotePath,
    origin,
  };
}
