// The process that gets killed: one ordinary sync, announced just before it begins.
import { SyncClient } from '@cloud-sync/core';
import { connect, type Target } from './target.js';

const [localPath = '', target = ''] = process.argv.slice(2);
const client = new SyncClient({ adapter: connect(JSON.parse(target) as Target) });
process.stdout.write('begun');
await client.sync({ localPath, onConflict: 'remoteWins' });
process.exit(0);
