import type { ConflictHandler, SyncConflict, SyncProgress } from '@cloud-sync/core';
import { contextBridge, ipcRenderer } from 'electron';
import { Channel, type CloudSyncApi } from './protocol.js';

let showProgress: ((progress: SyncProgress) => void) | undefined;
let askUser: ConflictHandler = () => 'skip';

ipcRenderer.on(Channel.progress, (_event, progress: SyncProgress) => showProgress?.(progress));

ipcRenderer.on(Channel.question, (_event, id: number, conflict: SyncConflict) => {
  // The run waits for an answer, so a handler that fails must still give one.
  Promise.resolve(conflict)
    .then(askUser)
    .then((answer) => ipcRenderer.send(Channel.answer, id, answer))
    .catch(() => ipcRenderer.send(Channel.answer, id, 'skip'));
});

const api: CloudSyncApi = {
  sync: () => ipcRenderer.invoke(Channel.sync),
  cancel: () => ipcRenderer.send(Channel.cancel),
  onProgress(listener) {
    showProgress = listener;
  },
  onConflict(handler) {
    askUser = handler;
  },
};

contextBridge.exposeInMainWorld('cloudSync', api);
