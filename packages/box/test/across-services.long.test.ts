import type { StorageAdapter } from '@cloud-sync/core';
import { DriveAdapter, DriveAuthClient } from '@cloud-sync/drive';
import { startDriveStandIn } from '@cloud-sync/drive-stand-in';
import { S3Adapter } from '@cloud-sync/s3';
import { createTestBucket } from '@cloud-sync/s3-stand-in';
import { Device, remoteTree, treeOf } from '@cloud-sync/scenarios';
import { expect, it, onTestFinished } from 'vitest';
import { connect, largeContent, setUp } from './support.js';

const FILES = {
  'notes.md': 'notes',
  empty: '',
  'deep/er/still/data.json': '{}',
  "it's ünïcode/日本語 + more.txt": 'text',
  'video.bin': largeContent(),
};

it('carries a folder from S3 to Drive to Box by swapping only the adapter', async () => {
  const bucket = await createTestBucket({ standIn: {} });
  onTestFinished(() => bucket.dispose());
  const drive = await startDriveStandIn();
  onTestFinished(() => drive.close());
  const { box } = await setUp();
  const auth = new DriveAuthClient(drive.headers('drive.file'));
  const remotes: { connect(): StorageAdapter }[] = [
    { connect: () => new S3Adapter(bucket.options) },
    { connect: () => DriveAdapter.appFiles({ auth, folderName: 'App', rootUrl: drive.rootUrl }) },
    { connect: () => connect(box) },
  ];

  const author = await Device.create(remotes[0]!);
  await author.writeAll(FILES);
  await author.syncCleanly();

  const carrier = await Device.create(remotes[0]!);
  expect(await carrier.syncCleanly()).toMatchObject({ filesDownloaded: 5 });
  for (const remote of remotes.slice(1)) {
    await carrier.restart(remote);
    expect(await carrier.syncCleanly()).toMatchObject({ filesUploaded: 5, filesDeleted: 0 });
  }

  const reader = await Device.create(remotes[2]!);
  await reader.syncCleanly();
  expect(await reader.tree()).toEqual(treeOf(FILES));
  for (const remote of remotes) {
    await carrier.restart(remote);
    expect((await carrier.syncCleanly()).changes).toEqual([]);
    expect(await remoteTree(remote.connect())).toEqual(treeOf(FILES));
  }
  expect(await carrier.tree()).toEqual(treeOf(FILES));
  expect(await carrier.trash()).toEqual([]);
});
