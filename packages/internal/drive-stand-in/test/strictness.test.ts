import { type Scope, startDriveStandIn } from '@cloud-sync/drive-stand-in';
import { expect, onTestFinished, test } from 'vitest';

async function start(scope: Scope = 'drive') {
  const drive = await startDriveStandIn();
  onTestFinished(() => drive.close());
  const headers = drive.headers(scope);
  const call = (path: string, method = 'GET', body?: object) =>
    fetch(drive.rootUrl + path, { method, headers, ...(body && { body: JSON.stringify(body) }) });
  const list = async (params: Record<string, string>) =>
    (await call(`drive/v3/files?${new URLSearchParams(params).toString()}`)).json();
  return { drive, store: drive.store, top: drive.store.myDrive('user'), call, list };
}

test.each(["name = 'it's'", "name = 'a\\b'", "size = '1'", "name = 'a' and", "(name = 'a'"])(
  'refuses the query %s',
  async (q) => {
    const { list } = await start();
    expect(await list({ q })).toMatchObject({ error: { code: 400 } });
  },
);

test('matches names in any case, lists the trash, and gives only the fields asked for', async () => {
  const { store, top, list } = await start();
  store.put(top, "It's", 'x').explicitlyTrashed = true;
  const q = "name = 'it\\'s' and 'root' in parents";
  expect(await list({ q, fields: 'files(name)' })).toEqual({ files: [{ name: "It's" }] });
  expect(await list({ q: `${q} and trashed = false`, fields: 'files(id)' })).toEqual({ files: [] });
  expect(await list({ q, fields: 'files(sha)' })).toMatchObject({ error: { code: 400 } });
});

test('drive.file sees what its app made, and neither My Drive nor app data', async () => {
  const { store, top, list, call } = await start('drive.file');
  store.put(top, 'ours', 'x', { app: 'app' });
  store.put(top, 'theirs', 'x');
  expect(await list({ fields: 'files(name)' })).toEqual({ files: [{ name: 'ours' }] });
  expect((await call('drive/v3/files/root')).status).toBe(404);
  expect(await list({ spaces: 'appDataFolder' })).toMatchObject({ error: { code: 403 } });
});

test('app data has no trash', async () => {
  const { store, call } = await start('drive.appdata');
  const { id } = store.put(store.appData('user', 'app'), 'a', 'x', { app: 'app' });
  expect((await call(`drive/v3/files/${id}`, 'PATCH', { trashed: true })).status).toBe(403);
});

test('a chunk before the last must be a multiple of 256 KiB', async () => {
  const { call } = await start();
  const open = () => call('upload/drive/v3/files?uploadType=resumable', 'POST', { name: 'a' });
  const put = (session: Response, length: number) =>
    fetch(session.headers.get('location') ?? '', {
      method: 'PUT',
      headers: { 'content-range': `bytes 0-${length - 1}/1000000` },
      body: Buffer.alloc(length),
      redirect: 'manual',
    });
  const ended = await open();
  expect((await put(ended, 1000)).status).toBe(400);
  expect((await put(ended, 262_144)).status, 'any 4xx ends a session').toBe(400);
  const accepted = await put(await open(), 262_144);
  expect([accepted.status, accepted.headers.get('range')]).toEqual([308, 'bytes=0-262143']);
});

test('fields take nested names in both spellings', async () => {
  const { store, top, list } = await start();
  store.add(top, 'd', { limited: true });
  const files = [{ capabilities: { canListChildren: false } }];
  for (const fields of [
    'files(capabilities(canListChildren))',
    'files/capabilities/canListChildren',
  ]) {
    expect(await list({ fields })).toEqual({ files });
  }
});

test('q compares prefixes, times and properties, and orderBy sorts', async () => {
  const { store, top, list } = await start();
  for (const name of ['ab', 'aa', 'ba']) store.add(top, name, { properties: { k: 'v' } });
  const q =
    "name contains 'a' and createdTime > '2001-01-01T00:00:00Z' and properties has { key = 'k' and value = 'v' }";
  const files = [{ name: 'ab' }, { name: 'aa' }];
  expect(await list({ q, orderBy: 'name desc', fields: 'files(name)' })).toEqual({ files });
});

test('the log gives the latest state once, and deleted and hidden items look the same', async () => {
  const { drive, store, top, call } = await start();
  const [edited, deleted, hidden] = ['edited', 'deleted', 'd/hidden'].map((path) =>
    store.put(top, path, 'x'),
  );
  const { startPageToken } = await (await call('drive/v3/changes/startPageToken')).json();
  drive.changes.view(edited!);
  edited!.name = 'renamed';
  store.destroy(deleted!);
  drive.changes.unlogged(() => (store.find(top, 'd')!.limited = true));
  drive.changes.view(hidden!);
  const fields = 'changes(fileId,removed,file(name))';
  expect(
    await (await call(`drive/v3/changes?pageToken=${startPageToken}&fields=${fields}`)).json(),
  ).toEqual({
    changes: [
      { fileId: edited!.id, removed: false, file: { name: 'renamed' } },
      { fileId: deleted!.id, removed: true },
      { fileId: hidden!.id, removed: true },
    ],
  });
});

test('an old revision is served only once it is pinned, and stays pinned', async () => {
  const { store, call } = await start();
  const file = store.write(store.put(store.addSharedDrive('user'), 'a', 'old'), 'new');
  const path = `drive/v3/files/${file.id}/revisions/${file.history[0]?.revisionId}`;
  expect((await call(`${path}?alt=media`)).status).toBe(403);
  await call(path, 'PATCH', { keepForever: true });
  expect(await (await call(`${path}?alt=media`)).text()).toBe('old');
  expect((await call(path, 'PATCH', { keepForever: false })).status).toBe(400);
});

test('the quota is counted by the minute', async () => {
  const { drive, call } = await start();
  let now = 0;
  Object.assign(drive.rateLimit, { requestsPerMinute: 1, sendsRetryAfter: true, now: () => now });
  await call('drive/v3/files');
  now = 50_000;
  const refused = await call('drive/v3/files');
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([403, '10']);
  now = 60_000;
  expect((await call('drive/v3/files')).status).toBe(200);
});

test('a code needs its verifier, and revoking ends the grant and its data', async () => {
  const { drive, store } = await start();
  const post = (path: string, form: Record<string, string>) =>
    fetch(drive.rootUrl + path, { method: 'POST', body: new URLSearchParams(form) });
  const client = { client_id: 'app', redirect_uri: 'http://127.0.0.1:1' };
  const signIn = async (code_verifier: string) => {
    const query = new URLSearchParams({
      ...client,
      response_type: 'code',
      scope: 'drive.appdata',
      code_challenge: 'v'.repeat(43),
    });
    const page = await (
      await fetch(`${drive.endpoints.oauth2AuthBaseUrl}?${query.toString()}`)
    ).text();
    const code = decodeURIComponent(/id="allow" href="[^"]*code=([^"&]+)/.exec(page)?.[1] ?? '');
    const form = {
      ...client,
      client_secret: 's',
      grant_type: 'authorization_code',
      code,
      code_verifier,
    };
    return (await post('token', form)).json();
  };
  drive.consent.answer = 'ask';
  expect(await signIn('w'.repeat(43))).toMatchObject({ error: 'invalid_grant' });
  const [first, second] = [await signIn('v'.repeat(43)), await signIn('v'.repeat(43))];
  store.put(store.appData('user', 'app'), 'a', 'x', { app: 'app' });
  await post('revoke', { token: first.refresh_token });
  expect((await post('token', { refresh_token: second.refresh_token })).status).toBe(400);
  expect(store.tree(store.appData('user', 'app'))).toEqual([]);
});
