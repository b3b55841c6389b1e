import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SyncClient } from '@cloud-sync/core';
import { MemoryAdapter } from '@cloud-sync/core/testing';
import { FolderAdapter } from '@cloud-sync/folder';
import { tempFolder } from '@cloud-sync/scenarios';
import { describe, expect, it, onTestFinished } from 'vitest';

const IS_WINDOWS = process.platform === 'win32';
const HOME = IS_WINDOWS ? 'USERPROFILE' : 'HOME';

/** An empty working folder and an empty home, until the test ends. */
async function newAccount() {
  const [home, work] = [await tempFolder(), await tempFolder()];
  const before = { home: process.env[HOME], work: process.cwd() };
  process.env[HOME] = home;
  process.chdir(work);
  onTestFinished(() => {
    process.env[HOME] = before.home;
    process.chdir(before.work);
  });
  return { home, work };
}

/** Each puts a file named `note` into the folder that the typed value names. */
const USES = {
  async localPath(localPath) {
    const adapter = new MemoryAdapter();
    await adapter.uploadFile('note', Buffer.of());
    await new SyncClient({ adapter }).sync({ localPath });
  },
  async path(path) {
    const adapter = new FolderAdapter({ path });
    await adapter.ensureFolder();
    await adapter.uploadFile('note', Buffer.of());
  },
};

describe.each(Object.entries(USES))('%s', (option, use) => {
  it.each([
    ['~', () => '~/My Notes'],
    ['a file: URL as text', (folder) => `${pathToFileURL(folder).href}/`],
    ['a URL', (folder) => pathToFileURL(folder)],
    ...(IS_WINDOWS ? [['~\\', () => '~\\My Notes']] : []),
  ])('expands %s', async (_, typed) => {
    const { home, work } = await newAccount();
    await use(typed(join(home, 'My Notes')));
    expect([fs.existsSync(join(home, 'My Notes/note')), fs.readdirSync(work)]).toEqual([true, []]);
  });

  it.each([
    ['smb://nas/x', 'address'],
    ['s3://b/p', 'address'],
    ['me@nas:/notes', 'address'],
    [new URL('https://example.com/notes'), 'address'],
    ['file:///notes#1', '"#"'],
    ['$HOME/x', 'variable'],
    ['users/${USER}/x', 'variable'],
    ['%USERPROFILE%\\x', 'variable'],
    ['"My Notes"', 'quotes'],
    ["'~/Notes'", 'quotes'],
    ['Notes\n', 'line break'],
    ['~/Notes\r\n', 'line break'],
    [' Notes', 'space'],
    ['\u202aNotes', 'invisible'],
    ['~ann/Notes', 'home folder'],
    ['work/~/Notes', '"~"'],
    ...(IS_WINDOWS
      ? [
          ['C:Notes', 'backslash'],
          ['Notes.', 'dot'],
        ]
      : [
          ['C:\\Notes', 'Windows path'],
          ['My\\ Notes', 'backslash'],
          ['file://nas/x', 'no URL of a local folder'],
        ]),
  ])('refuses %j, and makes no folder', async (typed, cause) => {
    const { home, work } = await newAccount();
    const error = await use(typed).catch((thrown) => thrown);
    expect(error).toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining(cause),
    });
    expect(error.message.startsWith(option)).toBe(true);
    expect([fs.readdirSync(home), fs.readdirSync(work)]).toEqual([[], []]);
  });

  it.each([
    '~/Notes',
    '$HOME/x',
    "'Notes'",
    ...(IS_WINDOWS ? [] : ['smb://nas/x', 'file:///x', 'Notes\n']),
  ])('takes %j as it is, where a folder has just that name', async (typed) => {
    const { home } = await newAccount();
    fs.mkdirSync(resolve(typed), { recursive: true });
    await use(typed);
    expect([fs.existsSync(resolve(typed, 'note')), fs.readdirSync(home)]).toEqual([true, []]);
  });

  it.each(['~old', '100% done', 'US$ 5', "Ann's", 'a%20b%20c', 'notes/'])(
    'makes %j',
    async (typed) => {
      await newAccount();
      await use(typed);
      expect(fs.existsSync(resolve(typed, 'note'))).toBe(true);
    },
  );
});

it('FolderAdapter refuses an option that it does not know', () => {
  expect(() => new FolderAdapter({ path: 'x', readOnly: true })).toThrow('"readOnly" is unknown');
});
