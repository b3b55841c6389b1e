import * as fs from 'node:fs';
import { join } from 'node:path';
import { remoteTree } from '@cloud-sync/scenarios';
import { describe, expect, it } from 'vitest';
import { openRemote, sourceOf } from './helpers.js';

const NEW = Buffer.from('new');
const namesIn = (root) => fs.readdirSync(root).filter((name) => name !== '.cloud-sync');

describe('an emptied folder', () => {
  it('goes with its litter, and makes way for a file', async () => {
    const { root, adapter } = await openRemote({
      'x/y/a': '',
      'x/y/.DS_Store': '',
      'x/Thumbs.db': '',
      'z/e/.DS_Store': '',
    });
    await adapter.deleteFile('x/y/a');
    await adapter.uploadFile('z', NEW, { expected: null });
    expect(namesIn(root)).toEqual(['z']);
  });

  it("stays, litter and all, for anything that may be the user's", async () => {
    const { root, adapter } = await openRemote({
      'x/a': '',
      'x/.DS_Store': '',
      'x/._font': 'a resource fork',
    });
    await adapter.deleteFile('x/a');
    expect(namesIn(join(root, 'x'))).toEqual(['.DS_Store', '._font']);
  });

  it('keeps litter that a rule has made a synced file', async () => {
    const { adapter } = await openRemote({ 'x/a': '', 'x/desktop.ini': 'icon' });
    await adapter.listFiles({ known: await adapter.listFiles() });
    await adapter.uploadFile('x/Thumbs.db', NEW);
    await adapter.deleteFile('x/a');
    expect(await remoteTree(adapter)).toEqual({ 'x/desktop.ini': 'icon', 'x/Thumbs.db': 'new' });
  });

  it('stays inside .git', async () => {
    const { root, adapter } = await openRemote({ 'r/.git/refs/heads/main': '' });
    await adapter.deleteFile('r/.git/refs/heads/main');
    expect(namesIn(join(root, 'r/.git/refs'))).toEqual(['heads']);
  });
});

it('a moved folder stays the same folder, and takes the place of no file', async () => {
  const { root, adapter } = await openRemote({ 'old/x/a': 'a', 'full/b': 'b' });
  const { ino } = fs.statSync(join(root, 'old/x'));
  for (const to of ['full', 'full/b', 'full/b/below']) {
    await expect(adapter.moveFolder('old/x', to)).rejects.toMatchObject({ code: 'REMOTE_CHANGED' });
  }
  await expect(adapter.moveFolder('old', 'old/x/in')).rejects.toMatchObject({
    code: 'INVALID_NAME',
  });
  await adapter.moveFolder('old/x', 'new/y');
  expect([namesIn(root), fs.statSync(join(root, 'new/y')).ino]).toEqual([['full', 'new'], ino]);
});

it('20 hard links to one file all move at once', async () => {
  const { root, adapter } = await openRemote({ 'x/0': Buffer.alloc(300_000) });
  for (let n = 1; n < 20; n++) fs.linkSync(join(root, 'x/0'), join(root, `x/${n}`));
  const files = [...(await adapter.listFiles())];
  await Promise.all(
    files.map(([path, expected]) => adapter.moveFile(path, `y/${path}`, { expected })),
  );
  expect([namesIn(root), namesIn(join(root, 'y/x')).length]).toEqual([['y'], 20]);
});

describe.skipIf(process.platform === 'win32')('rights', () => {
  const modeOf = (...path) => fs.statSync(join(...path)).mode & 0o777;

  it("a private folder's files are private on their way in, and when they move", async () => {
    const { root, adapter, scratch } = await openRemote({ 'private/sub/a': 'a' });
    fs.chmodSync(join(root, 'private'), 0o700);
    const incoming = [];
    const look = () => incoming.push(modeOf(scratch, fs.readdirSync(scratch)[0]));
    await adapter.uploadStream('private/b', sourceOf(NEW, look).source);
    await adapter.moveFile('private/sub/a', 'renamed/sub/a');
    expect([incoming, modeOf(root, 'renamed')]).toEqual([[0o600], 0o700]);
  });

  it.runIf(process.geteuid?.() === 0)('a run as root leaves all to the owner', async () => {
    const { root, adapter } = await openRemote({ 'home/a': 'old' });
    fs.chownSync(join(root, 'home'), 1000, 1001);
    fs.chownSync(join(root, 'home/a'), 1002, 1003);
    for (const path of ['home/a', 'home/x/b']) await adapter.uploadFile(path, NEW);
    const owners = ['a', 'x', 'x/b'].map((path) => fs.statSync(join(root, 'home', path)));
    expect(owners.map(({ uid, gid }) => `${uid}:${gid}`)).toEqual([
      '1002:1003',
      '1000:1001',
      '1000:1001',
    ]);
  });
});
