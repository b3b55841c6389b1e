import { inspect } from 'node:util';
import type { BoxAdapter } from '@cloud-sync/box';
import type { CallOptions } from '@cloud-sync/core';
import { describe, expect, it } from 'vitest';
import {
  bytes,
  COMMIT,
  CONTENT,
  CREATE,
  codeOf,
  DELETE,
  failure,
  LIST,
  largeContent,
  PART,
  setUp,
} from './support.js';

type Call = (adapter: BoxAdapter, options?: CallOptions) => Promise<unknown>;

const CALLS: [string, RegExp, Call][] = [
  ['a listing', LIST, (it, options) => it.listFiles(options)],
  ['an upload', CREATE, (it, options) => it.uploadFile('new', bytes('x'), options)],
  ['a part', PART, (it, options) => it.uploadFile('new', largeContent(), options)],
  ['a download', CONTENT, (it, options) => it.downloadFile('a', options)],
];

describe.each(CALLS)('%s', (_name, on, call) => {
  async function setUpWithFile(compress = false) {
    const world = await setUp({ compress });
    world.web.write('a', 'some text');
    return world;
  }

  it.each([false, true])('fails when its reply is cut short (compressed: %s)', async (compress) => {
    const { box, adapter } = await setUpWithFile(compress);
    box.inject({ on, effect: 'cutBody' });
    expect(await codeOf(call(adapter))).toBe('NETWORK');
  });

  it.each(['hang', 'stallBody'] as const)('ends on cancel during a %s', async (effect) => {
    const { box, adapter } = await setUpWithFile();
    const [controller, reason] = [new AbortController(), new Error('enough')];
    box.inject({ on, effect, before: () => setTimeout(() => controller.abort(reason), 20) });
    await expect(call(adapter, { signal: controller.signal })).rejects.toBe(reason);
  });

  it('is tried once, and passes Retry-After on', async () => {
    const { box, adapter } = await setUpWithFile();
    const headers = { 'Retry-After': '9' };
    box.inject({ on, effect: { status: 429, code: 'rate_limit_exceeded', headers } });
    const error = await failure(call(adapter));
    expect(error).toMatchObject({ code: 'RATE_LIMITED', retryable: true, retryAfterMs: 9000 });
    expect(box.count(on)).toBe(1);
  });

  it("reads a gateway's page by its status", async () => {
    const { box, adapter } = await setUpWithFile();
    box.inject({ on, effect: { status: 502, body: '<html>Bad gateway</html>' } });
    expect(await codeOf(call(adapter))).toBe('UNAVAILABLE');
  });

  it('quotes no token, even one that the reply echoes', async () => {
    const { box, adapter } = await setUpWithFile();
    const body = JSON.stringify({ code: 'oops', message: `You sent ${box.accessToken}` });
    box.inject({ on, effect: { status: 500, body } });
    const shown = inspect(await failure(call(adapter)), { depth: null, showHidden: true });
    expect(shown).toContain('You sent');
    expect(shown).not.toContain(box.accessToken);
  });
});

describe('faults', () => {
  it.each([
    [403, 'insufficient_scope', 'INSUFFICIENT_SCOPE'],
    [403, 'storage_limit_exceeded', 'QUOTA_EXCEEDED'],
    [403, 'file_size_limit_exceeded', 'LIMIT_EXCEEDED'],
    [403, 'access_denied_item_locked', 'PERMISSION_DENIED'],
    [400, 'item_name_invalid', 'INVALID_NAME'],
    [400, 'bad_request', 'ADAPTER_ERROR'],
  ])('reads %i %s as %s', async (status, code, expected) => {
    const { box, adapter } = await setUp();
    box.inject({ on: CREATE, effect: { status, code } });
    const error = await failure(adapter.uploadFile('a', bytes('a')));
    expect(error).toMatchObject({ code: expected, path: 'a', retryable: false });
    expect(error.message).toContain(code);
  });

  it("keeps Box's code for a refused delete", async () => {
    const { box, web, adapter } = await setUp();
    web.write('a', 'a');
    box.inject({ on: DELETE, effect: { status: 403, code: 'insufficient_scope' } });
    expect(await codeOf(adapter.deleteFile('a'))).toBe('INSUFFICIENT_SCOPE');
  });

  it('ends on cancel while it waits out a 202', async () => {
    const { box, adapter } = await setUp();
    const [controller, reason] = [new AbortController(), new Error('enough')];
    const effect = { status: 202, body: '', headers: { 'Retry-After': '100' } };
    box.inject({
      on: COMMIT,
      effect,
      before: () => setTimeout(() => controller.abort(reason), 50),
    });
    const upload = adapter.uploadFile('a', largeContent(), { signal: controller.signal });
    await expect(upload).rejects.toBe(reason);
    expect(box.count(COMMIT)).toBe(1);
  });

  it('Hang: a silent server gets a timeout, a retry, and then an error', async () => {
    const { box, web, newDevice } = await setUp();
    const device = await newDevice();
    await device.write('a', 'a');
    box.inject({ on: CREATE, times: Infinity, effect: 'hang' });
    const result = await device.sync({ stallTimeoutMs: 500, retries: 1 });
    expect(result.errors).toMatchObject([{ path: 'a', code: 'TIMEOUT', retryable: true }]);
    expect(box.count(CREATE)).toBe(2);
    box.clearFaults();
    await device.syncCleanly();
    expect(web.texts()).toEqual({ a: 'a' });
  });

  it('gets a run through throttling and a write that lands without a reply', async () => {
    const { box, web, newDevice } = await setUp();
    const device = await newDevice();
    const files = { 'd/a': 'a', 'd/b': 'b', c: 'c' };
    await device.writeAll(files);
    box.inject({ on: CREATE, effect: 'loseReply' });
    box.inject({
      on: /./,
      skip: 2,
      times: 4,
      effect: { status: 429, headers: { 'Retry-After': '0' } },
    });
    expect((await device.syncCleanly()).conflicts).toBe(0);
    expect(web.texts()).toEqual(files);
  });

  it('keeps one connection to each host', async () => {
    const { box, adapter } = await setUp({ compress: true });
    for (const name of 'abcde') {
      await adapter.uploadFile(name, bytes(name));
      await adapter.downloadFile(name);
    }
    expect(box.connections).toBe(3);
  });
});
