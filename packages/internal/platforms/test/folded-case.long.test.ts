import { modelDisk } from '../src/modelled-disk.js';
import { join } from 'node:path';
import { verifyAdapter } from '@cloud-sync/core/testing';
import { FolderAdapter } from '@cloud-sync/folder';
import { remoteTree, tempFolder } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';

describe.each([
  ['changes case when asked, as on macOS and Windows', false],
  ['ignores a rename by case alone, as FAT does on Linux', true],
])('a remote on a folding disk that %s', (_, ignoresRespelling) => {
  async function openRemote(files = {}) {
    modelDisk({ foldsCase: true, ignoresRespelling });
    const root = join(await tempFolder(), 'remote');
    const adapter = new FolderAdapter({ path: root });
    await adapter.ensureFolder();
    for (const [path, text] of Object.entries<string>(files))
      await adapter.uploadFile(path, Buffer.from(text));
    return { root, adapter };
  }

  it('the contract is kept', async () => {
    modelDisk({ foldsCase: true, ignoresRespelling });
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
