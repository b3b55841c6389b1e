import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { FolderAdapter } from '@cloud-sync/folder';
import { remoteTree, tempFolder, treeOf } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { PASSWORD, SAMPLES } from './samples.js';
import { encrypted, failure, FIXTURE, KEY_FILE } from './support.js';

describe('what a mounted gocryptfs wrote', () => {
  it('is read', async () => {
    const store = new MemoryAdapter();
    for (const [path, content] of FIXTURE) await store.uploadFile(path, content);
    expect(await remoteTree(encrypted(store))).toEqual(treeOf(SAMPLES));
    const listing = await encrypted(store).listFiles();
    for (const [path, { length }] of Object.entries(SAMPLES)) {
      expect(listing.get(path)?.sizeBytes).toBe(length);
    }
  });

  it('has the names, name files and lengths that we write', async () => {
    const store = new MemoryAdapter();
    await store.uploadFile(KEY_FILE, FIXTURE.get(KEY_FILE));
    const adapter = encrypted(store);
    for (const [path, content] of Object.entries(SAMPLES)) await adapter.uploadFile(path, content);
    expect([...(await store.listFiles()).keys()].sort()).toEqual([...FIXTURE.keys()].sort());
    for (const [path, theirs] of FIXTURE) {
      const ours = Buffer.from(await store.downloadFile(path));
      expect(ours.length).toBe(theirs.length);
      if (path.endsWith('.name')) expect(ours).toEqual(theirs);
    }
  });
});

// `.ci/run` installs gocryptfs, and sets the variable so that these can't be skipped there.
const hasGocryptfs = process.env.REQUIRE_GOCRYPTFS || !spawnSync('gocryptfs', ['-version']).error;

describe.runIf(hasGocryptfs)('the gocryptfs command', () => {
  const run = (command, input, ...args) =>
    execFileSync(command, args, { input, encoding: 'utf8', stdio: 'pipe' });
  const init = async (...flags) => {
    const path = await tempFolder();
    run('gocryptfs', PASSWORD, '-init', '-scryptn', '10', ...flags, path);
    return path;
  };
  const over = (path, password = PASSWORD) => encrypted(new FolderAdapter({ path }), password);

  it('makes a key file that we use, with its limit on names', async () => {
    const path = await init('-deterministic-names', '-longnamemax', '62');
    const files = { 'a.txt': 'short', ['n'.repeat(40)]: 'long, by this setting' };
    const adapter = over(path);
    for (const [name, text] of Object.entries(files))
      await adapter.uploadFile(name, Buffer.from(text));
    await adapter.changePassword('next');
    expect(await remoteTree(over(path, 'next'))).toEqual(files);
    expect(JSON.parse(readFileSync(join(path, KEY_FILE), 'utf8')).LongNameMax).toBe(62);
    const stored = [...(await new FolderAdapter({ path }).listFiles()).keys()];
    expect(stored.filter((name) => name.startsWith('gocryptfs.longname.'))).toHaveLength(2);
  });

  it('changes the password of a key file that we made, and we change it again', async () => {
    const path = await tempFolder();
    await over(path).uploadFile('a.txt', Buffer.from('kept'));
    const masterKey = (password) =>
      run('gocryptfs-xray', password, '-dumpmasterkey', join(path, KEY_FILE));
    const before = masterKey(PASSWORD);

    run('gocryptfs', `${PASSWORD}\nsecond\n`, '-passwd', path);
    expect(await failure(over(path).listFiles())).toMatchObject({ code: 'AUTH_FAILED' });
    const adapter = over(path, 'second');
    expect(await remoteTree(adapter)).toEqual({ 'a.txt': 'kept' });

    await adapter.changePassword('third');
    expect(masterKey('third')).toBe(before);
  });

  it.each([[[]], [['-deterministic-names', '-xchacha']], [['-plaintextnames']]])(
    'makes a variant with %j that we refuse',
    async (flags) => {
      const error = await failure(over(await init(...flags)).ensureFolder());
      expect(error.message).toMatch(/not supported.*-deterministic-names/);
    },
  );
});
