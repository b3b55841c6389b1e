import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run } from './run.js';

/** The fields of a package.json that these scripts read. */
export interface Manifest {
  name: string;
  version: string;
  private?: boolean;
  packageManager?: string;
  devDependencies?: Record<string, string>;
  exports?: Record<string, string | { import: { types: string } }>;
}

/** A published package. */
export interface Library {
  name: string;
  version: string;
  folder: string;
  /** What users can import, each with its declarations file. */
  entries: Array<{ specifier: string; types: string }>;
}

export const ROOT = fileURLToPath(new URL('../../../..', import.meta.url));

export const CORE = '@cloud-sync/core';

export const CLI = '@cloud-sync/cli';

export const WORKSPACE = readManifest(ROOT);

/** The pinned pnpm, which need not be installed. */
export const PNPM = ['npx', '-y', String(WORKSPACE.packageManager)];

export const PACKAGE_FOLDERS = ['packages', 'packages/internal']
  .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => join(ROOT, parent, name)))
  .filter((folder) => existsSync(join(folder, 'package.json')));

/** Each comes after those that it needs: core first, and the command last. */
export const PUBLISHED: readonly Library[] = PACKAGE_FOLDERS.flatMap((folder) => {
  const { name, version, exports = {}, private: isPrivate } = readManifest(folder);
  const entries = Object.entries(exports).flatMap(([subpath, target]) =>
    typeof target === 'string'
      ? []
      : { specifier: posix.join(name, subpath), types: join(folder, target.import.types) },
  );
  return isPrivate ? [] : { name, version, folder, entries };
}).sort((a, b) => rankOf(a) - rankOf(b));

/** The published packages that can be imported. */
export const LIBRARIES = PUBLISHED.filter(({ entries }) => entries.length > 0);

function rankOf({ name }: Library): number {
  return Number(name === CLI) - Number(name === CORE);
}

function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** Makes a job run at most once, however many checks need it. */
export function shared<T>(job: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= job());
}

export const build = shared(() => run([...PNPM, 'run', 'build'], { cwd: ROOT }));

/** Lends a folder outside the checkout, where nothing of the workspace can be resolved. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'cloud-sync-packaging-')));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
