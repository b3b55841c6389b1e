import './loopback-only.js';
import { createHash } from 'node:crypto';
import type { CallOptions, RemoteFileInfo, UploadSource } from '@cloud-sync/core';
import { SyncError } from '@cloud-sync/core';
import { type DriveAuth, DriveAdapter, DriveAuthClient, type DriveScope } from '@cloud-sync/drive';
import { type DriveStandIn, type Item, startDriveStandIn } from '@cloud-sync/drive-stand-in';
import { Device } from '@cloud-sync/scenarios';
import { onTestFinished } from 'vitest';

export const SCOPES = ['fullDrive', 'driveFile', 'appData'] as const;
export const OAUTH_SCOPE = {
  fullDrive: 'drive',
  driveFile: 'drive.file',
  appData: 'drive.appdata',
} as const;
export const KiB = 1024;
export const MiB = 1024 * KiB;

/** An adapter over the folder `App/data` of an account. */
export function adapterFor(
  drive: DriveStandIn,
  scope: DriveScope,
  account = 'user',
  auth: DriveAuth = new DriveAuthClient(drive.headers(OAUTH_SCOPE[scope], { account })),
): DriveAdapter {
  const shared = { auth, rootUrl: drive.rootUrl };
  if (scope === 'appData') return DriveAdapter.appData({ ...shared, subPath: 'App/data' });
  return scope === 'fullDrive'
    ? DriveAdapter.userDrive({ ...shared, basePath: 'App', subPath: 'data' })
    : DriveAdapter.appFiles({ ...shared, folderName: 'App', subPath: 'data' });
}

export async function startDrive(): Promise<DriveStandIn> {
  const drive = await startDriveStandIn();
  onTestFinished(() => drive.close());
  return drive;
}

/** A Drive with a sync folder, an adapter, and the means to act on Drive behind its back. */
export async function setUp(scope: DriveScope = 'fullDrive') {
  const drive = await startDrive();
  const { store } = drive;
  const top = scope === 'appData' ? store.appData('user', 'app') : store.myDrive('user');
  const root = store.add(store.add(top, 'App', { app: 'app' }), 'data', { app: 'app' });
  const connect = (auth?: DriveAuth) => adapterFor(drive, scope, 'user', auth);
  const item = (path: string): Item => {
    const found = store.find(root, path);
    if (!found) throw new Error(`Drive has nothing at ${path}.`);
    return found;
  };
  return {
    drive,
    store,
    top,
    root,
    connect,
    item,
    adapter: connect(),
    put: (path: string, content: Buffer | string = path) =>
      store.put(root, path, content, { app: 'app' }),
    /** Adds a file of exactly this name, beside any other. */
    addFile: (folder: Item, name: string, content: string) =>
      store.write(store.add(folder, name, { mimeType: 'text/plain', app: 'app' }), content),
    tree: () => store.tree(root),
    text: (path: string) => item(path).blob?.bytes.toString(),
  };
}

/** Like `setUp`, with a device that syncs the folder. */
export async function withDevice(scope?: DriveScope) {
  const world = await setUp(scope);
  return { ...world, device: await Device.create({ connect: () => world.connect() }) };
}

/** Like `withDevice`, once these files are on both sides. The device then starts as a new process. */
export async function withSynced(paths: string[], scope?: DriveScope) {
  const world = await withDevice(scope);
  for (const path of paths) world.put(path);
  await world.device.syncCleanly();
  await world.device.restart();
  world.drive.requests.length = 0;
  return { ...world, localPaths: async () => Object.keys(await world.device.tree()).sort() };
}

export function bytes(text: string): Buffer {
  return Buffer.from(text);
}

/** Content in which no two nearby blocks are alike, so that a misplaced chunk shows. */
export function noise(length: number): Buffer {
  const content = Buffer.alloc(length);
  for (let at = 0; at + 4 <= length; at += 1020) content.writeUInt32LE(at + 1, at);
  return content;
}

export function sha256(content: Uint8Array | string | undefined): string {
  return createHash('sha256')
    .update(content ?? '')
    .digest('hex');
}

export function pathsOf(listing: Map<string, RemoteFileInfo>): string[] {
  return [...listing.keys()].sort();
}

/** Repeats a retryable failure at once, where the engine would wait. */
export async function retry<T>(request: (options: CallOptions) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request({});
    } catch (error) {
      if (!(error instanceof SyncError && error.retryable) || attempt === 4) throw error;
    }
  }
}

/** A source whose `beforePart` can fail it, or act on Drive in the middle of the upload. */
export function sourceOf(content: Buffer, beforePart?: (index: number) => void): UploadSource {
  return {
    sizeBytes: content.length,
    sha256: sha256(content),
    async forEachPart({ partBytes }, send) {
      for (let index = 0, offset = 0; offset < content.length; index++, offset += partBytes) {
        beforePart?.(index);
        const part = content.subarray(offset, offset + partBytes);
        const stream = async function* () {
          for (let at = 0; at < part.length; at += 100_000) yield part.subarray(at, at + 100_000);
        };
        await retry((options) => send({ index, offset, bytes: part, stream }, options));
      }
    },
  };
}

export async function failure(call: Promise<unknown>): Promise<SyncError> {
  const outcome = await call.then(
    () => new Error('The call succeeded.'),
    (error: unknown) => error,
  );
  if (outcome instanceof SyncError) return outcome;
  throw outcome;
}

export function memoryTokenStore() {
  const store = {
    text: undefined as string | undefined,
    load: async () => store.text,
    save: async (text: string) => void (store.text = text),
    clear: async () => void (store.text = undefined),
  };
  return store;
}
