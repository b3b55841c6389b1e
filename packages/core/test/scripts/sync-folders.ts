// Syncs the folder in the first argument with the one in the second, and prints what it did.
import { SyncClient } from '@cloud-sync/core';
import { FolderAdapter } from '@cloud-sync/folder';

const [localPath, path] = process.argv.slice(2);
const { changes } = await new SyncClient({ adapter: new FolderAdapter({ path }) }).sync({
  localPath,
});
console.log(JSON.stringify(changes));
