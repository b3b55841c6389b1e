import { readFileSync } from 'node:fs';
import { remoteTree } from '@cloud-sync/scenarios';
import { expect, it } from 'vitest';
import { MANIFEST, setUp } from './support.js';

async function saveManifestWith(device, byteOf: Record<string, number>) {
  const text = readFileSync(device.pathOf(MANIFEST), 'utf8');
  await device.write(
    MANIFEST,
    Buffer.from(text.split('').map((letter) => byteOf[letter] ?? letter.charCodeAt(0))),
  );
}

it('a manifest saved again as cp1252 keeps its base', async () => {
  const { device, remote } = await setUp({ 'café.md': 'old', 'Ann’s.md': 'old', kept: '' });
  await saveManifestWith(device, { '’': 0x92 });
  await remote.uploadFile('café.md', Buffer.from('new'));
  await remote.uploadFile('Ann’s.md', Buffer.from('new'));
  expect(await device.syncCleanly({ onConflict: 'askUser' })).toMatchObject({ filesDownloaded: 2 });
});

it('one in another code page is reported, and nothing is deleted on its word', async () => {
  const { device } = await setUp({ 'ж.md': 'text', gone: 'text' });
  await saveManifestWith(device, { ж: 0xe6 });
  await device.remove('gone');
  expect(await device.sync()).toMatchObject({
    filesDeleted: 0,
    errors: [{ code: 'MANIFEST_CORRUPT', message: expect.stringContaining('code page') }],
  });
});

it.each([
  ['.syncignore', 'private\\diary.md', 'backslash'],
  ['.syncignore.txt', 'private', '".syncignore.txt" are not in force'],
])(
  "%s with the line %j keeps git's meaning, and status and the result say so",
  async (name, line, cause) => {
    const { device, remote } = await setUp();
    await device.writeAll({ [name]: line, 'private/diary.md': 'secret' });
    const skipped = [{ path: '.syncignore', reason: expect.stringContaining(cause) }];
    expect(await device.status()).toMatchObject({ skipped });
    expect(await device.syncCleanly()).toMatchObject({ skipped });
    expect(await remoteTree(remote)).toEqual(await device.tree());
  },
);

it('a pattern in merge that can never match is refused', async () => {
  const { device } = await setUp();
  await expect(device.sync({ merge: ['*.{md,txt}'] })).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining('braces'),
  });
});
