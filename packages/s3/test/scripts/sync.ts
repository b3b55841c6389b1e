import { SyncClient } from '@cloud-sync/core';
import { S3Adapter } from '@cloud-sync/s3';

const [localPath = '', options = ''] = process.argv.slice(2);
const environment = JSON.stringify(process.env);
const adapter = new S3Adapter(JSON.parse(options));

void new SyncClient({ adapter }).sync({ localPath }).then(({ success }) => {
  console.log(
    JSON.stringify({ success, sameEnvironment: environment === JSON.stringify(process.env) }),
  );
});
