import { BoxAdapter, BoxAuthClient } from '@cloud-sync/box';
import { SyncClient } from '@cloud-sync/core';

const { localPath, accessToken, config } = JSON.parse(process.argv[2] ?? '');
const adapter = new BoxAdapter({ config, auth: new BoxAuthClient({ accessToken }) });

void new SyncClient({ adapter }).sync({ localPath }).then(({ errors, changes }) => {
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  process.stdout.write(JSON.stringify({ errors, changes: changes.length, peakBytes }));
});
