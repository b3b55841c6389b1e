import { randomUUID } from 'node:crypto';
import { BoxAdapter, BoxAuthClient } from '@cloud-sync/box';
import { verifyAdapter } from '@cloud-sync/core/testing';
import { describeScenarios } from '@cloud-sync/scenarios';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bytes, codeOf, sha256 } from './support.js';

const accessToken = process.env.BOX_LIVE_TOKEN ?? '';
const HOUR_MS = 3_600_000;

/** A new folder in the real account, which goes to its trash when the test ends. */
async function makeRemote() {
  const { BoxClient, BoxDeveloperTokenAuth } = await import('box-node-sdk');
  const client = new BoxClient({ auth: new BoxDeveloperTokenAuth({ token: accessToken }) });
  const { id: rootFolderId } = await client.folders.createFolder({
    name: `cloud-sync test ${randomUUID()}`,
    parent: { id: process.env.BOX_LIVE_FOLDER ?? '0' },
  });
  onTestFinished(() =>
    client.folders.deleteFolderById(rootFolderId, { queryParams: { recursive: true } }),
  );
  const auth = new BoxAuthClient({ accessToken });
  return { connect: () => new BoxAdapter({ config: { rootFolderId }, auth }) };
}

describe.skipIf(!accessToken)('real Box', { timeout: HOUR_MS }, () => {
  it('conforms', async () => {
    // Bare calls are not retried, so this stays under Box's 240 uploads a minute.
    const verified = verifyAdapter(async () => (await makeRemote()).connect(), { manyFiles: 40 });
    await expect(verified).resolves.toBeUndefined();
  });

  it('lists the stored hash inline, on a plan with metadata', async () => {
    const remote = await makeRemote();
    await remote.connect().uploadFile('a', bytes('a'));
    expect((await remote.connect().listFiles()).get('a')?.sha256).toBe(sha256('a'));
  });

  it('overwrites neither of two twins', async () => {
    const adapter = (await makeRemote()).connect();
    await adapter.uploadFile('a', bytes('first'));
    expect(await codeOf(adapter.uploadFile('A', bytes('second')))).toBe('INVALID_NAME');
    expect(String(await adapter.downloadFile('a'))).toBe('first');
  });

  describeScenarios('real Box', makeRemote);
});
