import { basename, dirname, join } from 'node:path';
import { verifyAdapter } from '@cloud-sync/core/testing';
import { remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { FolderAdapter } from '../src/index.js';
import { openRemote } from './helpers.js';

const disk = vi.hoisted(() => ({ renamesCase: true }));

// Plays a disk that folds case, by looking up each name's real spelling before the real call.
vi.mock('node:fs/promises', async (original) => {
  const real = await original<typeof import('node:fs/promises')>();
  async function spelled(path: string): Promise<string> {
    if (await real.lstat(path).catch(() => false)) return path;
    const parent = await spelled(dirname(path));
    const names = await real.readdir(parent).catch(() => []);
    const wanted = basename(path);
    return join(parent, names.find((n) => n.toLowerCase() === wanted.toLowerCase()) ?? wanted);
  }
  const calls = ['chmod', 'lstat', 'mkdir', 'open', 'readdir', 'rmdir', 'stat', 'unlink'] as const;
  const folding = calls.map((name) => [
    name,
    async (path: string, ...rest: unknown[]) =>
      Reflect.apply(real[name], real, [await spelled(path), ...rest]),
  ]);
  async function rename(from: string, to: string) {
    const [source, target] = [await spelled(from), await spelled(to)];
    const respells = source === target && disk.renamesCase;
    await real.rename(source, respells ? join(dirname(target), basename(to)) : target);
  }
  return { ...real, ...Object.fromEntries(folding), rename };
});

describe.each([
  ['changes case when asked, as on macOS and Windows', true],
  ['ignores a rename by case alone, as FAT does on Linux', false],
])('on a folding disk that %s', (_, renamesCase) => {
  beforeEach(() => void (disk.renamesCase = renamesCase));

  it('the contract is kept', async () => {
    const makeAdapter = async () => new FolderAdapter({ path: await tempFolder() });
    await expect(
      verifyAdapter(makeAdapter, { manyFiles: 20, largeFileBytes: 9_000_000 }),
    ).resolves.toBeUndefined();
  });

  it('files and folders are listed as they were last written', async () => {
    const { adapter } = await openRemote({ 'Docs/Sub/A.txt': 'a', 'Docs/b.txt': 'b' });
    expect(adapter.naming.caseInsensitive).toBe(true);
    await adapter.moveFile('Docs/Sub/A.txt', 'docs/sub/a.txt');
    await adapter.moveFile('Docs/b.txt', 'docs/b.txt');
    expect(await remoteTree(adapter)).toEqual({ 'docs/sub/a.txt': 'a', 'docs/b.txt': 'b' });
    await adapter.uploadFile('DOCS/B.txt', Buffer.from('B'));
    expect(await remoteTree(adapter)).toEqual({ 'DOCS/sub/a.txt': 'a', 'DOCS/B.txt': 'B' });
  });

  it('a twin in another case counts as a file that is there', async () => {
    const { adapter } = await openRemote({ a: 'a', b: 'b' });
    const refused = { code: 'REMOTE_CHANGED' };
    await expect(adapter.moveFile('a', 'B')).rejects.toMatchObject(refused);
    await expect(adapter.uploadFile('B', Buffer.of(), { expected: null })).rejects.toMatchObject(
      refused,
    );
    expect(await remoteTree(adapter)).toEqual({ a: 'a', b: 'b' });
  });

  it('an overlap is found under another spelling', async () => {
    const { root, adapter } = await openRemote();
    await expect(adapter.checkLocalPath(join(root, '../REMOTE/in'))).rejects.toMatchObject({
      code: 'INVALID_LOCAL_PATH',
    });
  });
});
