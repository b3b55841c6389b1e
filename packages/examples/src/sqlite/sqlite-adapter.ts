import { createHash } from 'node:crypto';
import { type RemoteFileInfo, type StorageAdapter, SyncError } from '@cloud-sync/core';
import type { Database } from 'node-sqlite3-wasm';

// The content comes last, so that a listing does not page through it.
const CREATE_TABLE = `CREATE TABLE IF NOT EXISTS files (
  path TEXT PRIMARY KEY,
  sha256 TEXT NOT NULL,
  modified_ms INTEGER NOT NULL,
  content BLOB NOT NULL
)`;

/**
 * A complete adapter in five methods: each file is a row of a SQLite table. Every write is one
 * statement, which gives the all-or-nothing that the contract asks for.
 */
export function sqliteAdapter(db: Database): StorageAdapter {
  return {
    async ensureFolder() {
      db.exec(CREATE_TABLE);
    },

    async listFiles() {
      const files = new Map<string, RemoteFileInfo>();
      // `status` lists without `ensureFolder`, and a remote that is not there yet is empty.
      if (!db.get("SELECT 1 FROM sqlite_schema WHERE name = 'files'")) return files;
      const rows = db.all('SELECT path, sha256, modified_ms, length(content) AS size FROM files');
      for (const row of rows) {
        files.set(row.path as string, {
          // With the hash in the listing, the engine downloads only what has changed.
          sha256: row.sha256 as string,
          lastModified: new Date(Number(row.modified_ms)),
          sizeBytes: Number(row.size),
        });
      }
      return files;
    },

    async uploadFile(path, content, options) {
      const sha256 = options?.sha256 ?? createHash('sha256').update(content).digest('hex');
      // `newerWins` compares edit times, so the file's own is kept and not the upload's.
      const modifiedMs = options?.lastModified?.getTime() ?? Date.now();
      db.run('REPLACE INTO files VALUES (?, ?, ?, ?)', [path, sha256, modifiedMs, content]);
    },

    async downloadFile(path) {
      const row = db.get('SELECT content FROM files WHERE path = ?', [path]);
      if (row) return row.content as Uint8Array;
      throw new SyncError('NOT_FOUND', `"${path}" is not in the database. Sync again.`, { path });
    },

    async deleteFile(path) {
      db.run('DELETE FROM files WHERE path = ?', [path]);
    },
  };
}
