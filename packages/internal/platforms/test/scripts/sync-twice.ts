import { SyncClient } from '@cloud-sync/core';
import { FolderAdapter } from '@cloud-sync/folder';

const [localPath = '', path = ''] = process.argv.slice(2);
const client = new SyncClient({ adapter: new FolderAdapter({ path }) });
void Promise.all([client.sync({ localPath }), client.sync({ localPath })]).then((results) =>
  console.log(JSON.stringify(results)),
);
