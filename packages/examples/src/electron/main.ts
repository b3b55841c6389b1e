import { join } from 'node:path';
import { SyncClient } from '@cloud-sync/core';
import { FolderAdapter } from '@cloud-sync/folder';
import { app, BrowserWindow } from 'electron';
import { serveSync } from './serve-sync.js';

async function start(): Promise<void> {
  await app.whenReady();
  const data = app.getPath('userData');
  // Any adapter fits here. This one needs no account.
  const client = new SyncClient({ adapter: new FolderAdapter({ path: join(data, 'remote') }) });
  const window = new BrowserWindow({ webPreferences: { preload: join(__dirname, 'preload.cjs') } });
  serveSync(window.webContents, client, join(data, 'notes'));
  await window.loadFile(join(__dirname, 'index.html'));
}

// Quitting need not wait for a run: the next one finishes the job.
app.on('window-all-closed', () => app.quit());

start().catch((error: unknown) => {
  console.error(error);
  app.exit(1);
});
