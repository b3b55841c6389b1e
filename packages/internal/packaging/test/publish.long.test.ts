import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { publishIfNew } from '../src/publish.js';
import { run } from '../src/run.js';
import { folderWith } from './support.js';

const SAMPLE = { name: '@cloud-sync/sample', version: '0.1.0' };

/** A registry on loopback for one package, and a tarball for it. */
async function setUp(statusWhileEmpty: number) {
  const published: unknown[] = [];
  const server = createServer((request, response) => {
    if (request.method === 'PUT') {
      void json(request).then((body) => (published.push(body), response.end('{}')));
    } else {
      response.writeHead(published.length > 0 ? 200 : statusWhileEmpty);
      response.end(JSON.stringify(published[0] ?? {}));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const host = `//127.0.0.1:${(server.address() as AddressInfo).port}/`;

  const cwd = await folderWith({ 'package.json': JSON.stringify(SAMPLE) });
  await writeFile(join(cwd, 'npmrc'), `@cloud-sync:registry=http:${host}\n${host}:_authToken=test`);
  const settings = {
    registry: `http:${host}`,
    userconfig: join(cwd, 'npmrc'),
    cache: join(cwd, 'cache'),
    noproxy: '127.0.0.1',
    update_notifier: 'false',
    loglevel: 'error',
  };
  // npm reads its variables in either case, so the inherited ones must go.
  const inherited = Object.keys(process.env).filter((name) => /^npm_config_/i.test(name));
  const env = Object.fromEntries([
    ...inherited.map((name) => [name, undefined]),
    ...Object.entries(settings).map(([name, value]) => [`NPM_CONFIG_${name.toUpperCase()}`, value]),
  ]);
  const file = join(cwd, (await run(['npm', 'pack'], { cwd, env })).stdout.trim());
  return { published, publish: () => publishIfNew({ ...SAMPLE, file }, env) };
}

test('a version is published once, in public', async () => {
  const { published, publish } = await setUp(404);

  expect([await publish(), await publish()]).toEqual([true, false]);
  expect(published).toMatchObject([{ access: 'public', 'dist-tags': { latest: '0.1.0' } }]);
});

test('a registry that refuses to answer gets nothing', async () => {
  const { published, publish } = await setUp(403);

  await expect(publish()).rejects.toThrow('could not say if @cloud-sync/sample@0.1.0 exists');
  expect(published).toEqual([]);
});
