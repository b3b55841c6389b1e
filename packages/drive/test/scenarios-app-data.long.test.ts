import { describeScenarios } from '@cloud-sync/scenarios';
import { adapterFor, startDrive } from './support.js';

describeScenarios('Drive, appData', async () => {
  const drive = await startDrive();
  return { connect: () => adapterFor(drive, 'appData') };
});
