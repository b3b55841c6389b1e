// Syncs a folder with a SQLite file, through an adapter of the app's own.
import { SyncClient } from '@cloud-sync/core';
import sqlite from 'node-sqlite3-wasm';
import { runCommand, typedPath, UsageError } from '../terminal/command.js';
import { runSync } from '../terminal/run-sync.js';
import { sqliteAdapter } from './sqlite-adapter.js';

await runCommand(async (signal) => {
  const [folder, file] = process.argv.slice(2);
  if (!folder || !file) throw new UsageError('Usage: sqlite/sync <dir> <database file>');

  const db = new sqlite.Database(typedPath(file));
  try {
    const adapter = sqliteAdapter(db);
    // Without an id, a second database would look like the first with its files deleted.
    const client = new SyncClient({ adapter: { ...adapter, id: `sqlite:${typedPath(file)}` } });
    return (await runSync(client, { localPath: typedPath(folder), signal })).success;
  } finally {
    db.close();
  }
});
