import { MemoryAdapter, verifyAdapter } from '@cloud-sync/core/testing';
import { expect, it } from 'vitest';
import { describeScenarios, fiveMethodsOnly } from '../src/index.js';

for (const gives of ['sha256', 'revision', 'nothing'] as const) {
  it(`five methods that list ${gives} are a complete adapter`, async () => {
    const makeAdapter = () => fiveMethodsOnly(new MemoryAdapter(), gives);
    await expect(verifyAdapter(makeAdapter)).resolves.toBeUndefined();
  });

  describeScenarios(`five methods that list ${gives}`, async () => {
    const store = new MemoryAdapter();
    return { connect: () => fiveMethodsOnly(store, gives) };
  });
}
