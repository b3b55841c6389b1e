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
