import { join } from 'node:path';
import { verifyAdapter } from '@cloud-sync/core/testing';
import { tempFolder } from '@cloud-sync/scenarios';
import { expect, it } from 'vitest';
import { FolderAdapter } from '../src/index.js';

it('keeps the adapter contract', async () => {
  const makeAdapter = async () => new FolderAdapter({ path: join(await tempFolder(), 'a/b') });
  await expect(verifyAdapter(makeAdapter)).resolves.toBeUndefined();
});
