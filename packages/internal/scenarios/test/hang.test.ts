import { MemoryAdapter } from '@cloud-sync/core/testing';
import { expect, it } from 'vitest';
import { Device, fiveMethodsOnly, remoteTree } from '../src/index.js';

// Not among the shared scenarios: a stall timer this short would also trip on a real server.
it.each([
  ['every capability', () => new MemoryAdapter()],
  ['five methods', () => fiveMethodsOnly(new MemoryAdapter(), 'sha256')],
])('Hang: a silent request on %s gets a timeout, a retry, then an error', async (_, make) => {
  const adapter = make();
  const device = await Device.create({ connect: () => adapter });
  await device.writeAll({ silent: 'silent', fine: 'fine' });
  device.spy.before = ({ method, path }) =>
    method === 'uploadFile' && path === 'silent' ? new Promise(() => {}) : undefined;

  const result = await device.sync({ stallTimeoutMs: 200, retries: 1 });

  expect(result.errors).toMatchObject([{ path: 'silent', code: 'TIMEOUT', retryable: true }]);
  expect(device.spy.pathsOf('uploadFile')).toEqual(['fine', 'silent', 'silent']);
  expect(await remoteTree(adapter)).toEqual({ fine: 'fine' });
});
