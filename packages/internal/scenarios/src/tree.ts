import type { StorageAdapter } from '@cloud-sync/core';
import { sha256Of } from '@cloud-sync/core/kit';

/** What a test puts in a file. */
export type Content = string | Uint8Array;

/** Files by path: short ones as their text, and others as their length and hash. */
export type Tree = Record<string, string>;

const MAX_TEXT_BYTES = 1000;

/** The tree of these files, to compare with a device's or a remote's. */
export function treeOf(files: Record<string, Content>): Tree {
  return Object.fromEntries(Object.entries(files).map(([path, data]) => [path, summarize(data)]));
}

/** Downloads everything that an adapter lists. */
export async function remoteTree(adapter: StorageAdapter): Promise<Tree> {
  const files: Array<[string, string]> = [];
  for (const path of (await adapter.listFiles()).keys()) {
    files.push([path, summarize(await adapter.downloadFile(path))]);
  }
  return Object.fromEntries(files);
}

/** One file as a tree shows it. */
export function summarize(content: Content): string {
  const bytes = Buffer.from(content);
  const isText = bytes.length <= MAX_TEXT_BYTES && Buffer.from(bytes.toString()).equals(bytes);
  return isText ? bytes.toString() : `${bytes.length} bytes with SHA-256 ${sha256Of(bytes)}`;
}

/** `count` files in a folder, each with content of its own. */
export function numberedFiles(folder: string, count: number): Record<string, string> {
  return Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`${folder}/${n}.txt`, `${folder} ${n}`]),
  );
}
