import { inspect } from 'node:util';
import { BoxAdapter, type BoxSignInOptions, signInToBox } from '@cloud-sync/box';
import type { Behaviour } from '@cloud-sync/box-stand-in';
import { describe, expect, it, vi } from 'vitest';
import { bytes, codeOf, failure, LIST, setUp, TOKEN } from './support.js';

async function setUpSignIn(behaviour?: Partial<Behaviour>) {
  const { box, web } = await setUp(behaviour);
  const tokenStore = {
    text: undefined as string | undefined,
    load: async () => tokenStore.text,
    save: async (text: string) => void (tokenStore.text = text),
    clear: async () => void (tokenStore.text = undefined),
  };
  const openUrl = vi.fn((url: string): Promise<unknown> => fetch(url));
  const signIn = async (options?: Partial<BoxSignInOptions>) => {
    const auth = await signInToBox({ ...box.signInOptions, tokenStore, openUrl, ...options });
    return new BoxAdapter({ config: { rootFolderId: '0' }, auth });
  };
  return { box, web, tokenStore, openUrl, signIn };
}

describe('signInToBox', () => {
  it('asks once, and then uses the stored tokens with no request', async () => {
    const { box, web, openUrl, signIn } = await setUpSignIn();
    await (await signIn()).uploadFile('a', bytes('a'));
    expect(web.texts()).toEqual({ a: 'a' });
    const asked = new URL(openUrl.mock.calls[0]![0]);
    expect(asked.searchParams.get('scope')).toBe('root_readwrite');
    expect(asked.href).not.toContain(box.client.clientSecret);
    box.requests.length = 0;
    const later = await signIn();
    expect([box.requests.length, openUrl.mock.calls.length]).toEqual([0, 1]);
    expect((await later.listFiles()).size).toBe(1);
  });

  it('returns to the registered address', async () => {
    const redirectUri = 'http://127.0.0.1/box/callback';
    const { signIn } = await setUpSignIn({ redirectUris: [redirectUri] });
    expect((await (await signIn({ redirectUri })).listFiles()).size).toBe(0);
  });

  it('saves a new refresh token before it uses the access token', async () => {
    const { box, tokenStore, signIn } = await setUpSignIn();
    const adapter = await signIn();
    box.expireTokens();
    let stored: string | undefined;
    box.inject({ on: LIST, skip: 1, before: () => (stored = tokenStore.text) });
    await adapter.listFiles();
    expect(box.count(TOKEN)).toBe(2);
    expect(stored).toContain(box.account.refreshToken);
  });

  it('keeps tokens that the store refused, and saves them before it goes on', async () => {
    const { box, tokenStore, signIn } = await setUpSignIn();
    const adapter = await signIn();
    box.expireTokens();
    vi.spyOn(tokenStore, 'save').mockImplementationOnce((text) => Promise.reject(new Error(text)));
    const error = await failure(adapter.listFiles());
    expect(error.code).toBe('IO_ERROR');
    expect(inspect(error)).not.toContain(box.account.refreshToken);
    await adapter.listFiles();
    expect(tokenStore.text).toContain(box.account.refreshToken);
    expect(box.count(TOKEN)).toBe(2);
  });

  it.each([true, false])(
    'lets two sign-ins share a store when refreshGrace is %s',
    async (refreshGrace) => {
      const { box, tokenStore, signIn } = await setUpSignIn({ refreshGrace });
      const adapters = [await signIn(), await signIn()];
      box.expireTokens();
      const listings = await Promise.all(adapters.map((adapter) => adapter.listFiles()));
      expect(listings.map(({ size }) => size)).toEqual([0, 0]);
      expect(tokenStore.text).toContain(box.account.refreshToken);
    },
  );

  it('signs out by forgetting, revokes nothing, and asks again', async () => {
    const { box, tokenStore, openUrl, signIn } = await setUpSignIn();
    const adapter = await signIn();
    await adapter.ensureFolder();
    await tokenStore.clear();
    await expect(adapter.ensureFolder()).rejects.toThrow('signed out');
    await signIn();
    await adapter.ensureFolder();
    expect([openUrl.mock.calls.length, box.count(/revoke/)]).toEqual([2, 0]);
  });

  it('stays signed out when that happens during a refresh', async () => {
    const { box, tokenStore, signIn } = await setUpSignIn();
    const adapter = await signIn();
    box.expireTokens();
    box.inject({ on: TOKEN, before: () => tokenStore.clear() });
    expect(await codeOf(adapter.listFiles())).toBe('AUTH_FAILED');
    expect(tokenStore.text).toBeUndefined();
  });

  it.each(['junk', '{"clientId":"another","accessToken":"a","refreshToken":"r"}'])(
    'asks again if the store holds %s',
    async (text) => {
      const { tokenStore, signIn } = await setUpSignIn();
      tokenStore.text = text;
      expect((await (await signIn()).listFiles()).size).toBe(0);
    },
  );

  it.each<[string, Partial<Behaviour>, Partial<BoxSignInOptions>, string]>([
    ['denied', { consent: 'deny' }, {}, 'AUTH_FAILED'],
    ['secret is wrong', {}, { clientSecret: 'a-wrong-secret' }, 'AUTH_FAILED'],
    ['not allowed to write', { restrictedTo: ['item_preview'] }, {}, 'INSUFFICIENT_SCOPE'],
    ['authorizeUrl', {}, { authorizeUrl: 'account' }, 'INVALID_OPTION'],
  ])('stores nothing, and says "%s"', async (cause, behaviour, options, code) => {
    const { tokenStore, signIn } = await setUpSignIn(behaviour);
    const error = await failure(signIn(options));
    expect(error).toMatchObject({ code, message: expect.stringContaining(cause) });
    expect(inspect(error, { depth: null })).not.toContain('a-wrong-secret');
    expect(tokenStore.text).toBeUndefined();
  });

  it.each([/authorize$/, TOKEN])('can be cancelled during %s', async (on) => {
    const { box, tokenStore, signIn } = await setUpSignIn();
    const [controller, reason] = [new AbortController(), new Error('enough')];
    box.inject({ on, before: () => controller.abort(reason), effect: 'hang' });
    await expect(signIn({ signal: controller.signal })).rejects.toBe(reason);
    expect(tokenStore.text).toBeUndefined();
  });
});
