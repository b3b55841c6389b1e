import { SyncClient } from '@cloud-sync/core';
import { DriveAdapter, DriveAuthClient } from '@cloud-sync/drive';

const [rootUrl, headers, localPath] = process.argv.slice(2) as [string, string, string];
const auth = new DriveAuthClient(JSON.parse(headers));
const adapter = DriveAdapter.userDrive({ auth, basePath: 'App/data', rootUrl });

void new SyncClient({ adapter }).sync({ localPath }).then(({ success }) => {
  process.exitCode = success ? 0 : 1;
});
