import { verifyAdapter } from '@cloud-sync/core/testing';
import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { sqliteAdapter } from '../src/sqlite/sqlite-adapter.js';
import { makeDesk } from './support.js';

test('the SQLite adapter keeps the contract', async () => {
  const verdict = verifyAdapter(() => {
    const db = new sqlite.Database(':memory:');
    onTestFinished(() => db.close());
    return sqliteAdapter(db);
  });

  await expect(verdict).resolves.toBeUndefined();
});

test('two devices sync through a database file', async () => {
  const desk = await makeDesk();
  const sync = async (device: string, file = 'files.db') =>
    expect(await desk.run('sqlite/sync', [device, file])).toMatchObject({ code: 0, stderr: '' });
  await desk.write('laptop/deep/a.txt', 'first');

  await sync('laptop');
  await sync('desktop');
  expect(await desk.read('desktop/deep/a.txt')).toBe('first');

  await desk.write('desktop/deep/a.txt', 'second');
  await sync('desktop');
  await sync('laptop');
  expect(await desk.read('laptop/deep/a.txt')).toBe('second');

  await sync('laptop', 'another.db');
  expect(await desk.read('laptop/deep/a.txt')).toBe('second');
});
