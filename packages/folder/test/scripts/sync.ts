import { SyncClient } from '@cloud-sync/core';
import { FolderAdapter } from '../../src/index.js';

const [localPath = '', path = '', options = '{}'] = process.argv.slice(2);
const client = new SyncClient({ adapter: new FolderAdapter({ path }) });
const result = await client.sync({ localPath, ...JSON.parse(options) });
console.log(JSON.stringify({ ...result, changes: undefined }));
