import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { MessageChannel } from 'node:worker_threads';
import { build } from 'esbuild';
import { onTestFinished } from 'vitest';
import type { CloudSyncApi } from '../src/electron/protocol.js';
import { ROOT } from './support.js';

/**
 * Starts the example's two bundles with the few parts of Electron that they use. Everything
 * between them crosses a MessageChannel, which clones values as Electron's IPC does.
 */
export async function launch(userData: string) {
  const { port1: mainPort, port2: pagePort } = new MessageChannel();
  onTestFinished(() => mainPort.close());

  const ipc = Object.assign(new EventEmitter(), {
    handle: (channel: string, handler: () => Promise<unknown>) =>
      ipc.on(channel, (_event, replyTo: string) => {
        void handler().then((value) => mainPort.postMessage([replyTo, value]));
      }),
  });
  const webContents = Object.assign(new EventEmitter(), {
    ipc,
    isDestroyed: () => false,
    send: (...message: unknown[]) => mainPort.postMessage(message),
  });
  let calls = 0;
  const ipcRenderer = Object.assign(new EventEmitter(), {
    send: (...message: unknown[]) => pagePort.postMessage(message),
    async invoke(channel: string): Promise<unknown> {
      const replyTo = `reply ${++calls}`;
      pagePort.postMessage([channel, replyTo]);
      return (await once(ipcRenderer, replyTo))[1];
    },
  });
  mainPort.on('message', ([channel, ...values]) => ipc.emit(channel, {}, ...values));
  pagePort.on('message', ([channel, ...values]) => ipcRenderer.emit(channel, {}, ...values));

  const app = Object.assign(new EventEmitter(), {
    whenReady: async () => {},
    getPath: () => userData,
  });
  class BrowserWindow {
    webContents = webContents;
    loadFile = async () => app.emit('loaded');
  }
  const loaded = once(app, 'loaded');
  await runBundle('main', { app, BrowserWindow }, createRequire(import.meta.url));
  await loaded;

  const window: Record<string, CloudSyncApi> = {};
  const contextBridge = {
    exposeInMainWorld: (name: string, api: CloudSyncApi) => (window[name] = api),
  };
  await runBundle('preload', { contextBridge, ipcRenderer }, (name) => {
    throw new Error(`A sandboxed preload script can't load ${name}.`);
  });
  return { cloudSync: window.cloudSync!, webContents };
}

const bundles = new Map<string, string>();

async function runBundle(name: string, electron: object, load: (name: string) => unknown) {
  const folder = join(ROOT, 'packages/examples/src/electron');
  if (!bundles.has(name)) {
    const { outputFiles } = await build({
      entryPoints: [join(folder, `${name}.ts`)],
      tsconfig: join(ROOT, 'tsconfig.json'),
      bundle: true,
      platform: 'node',
      format: 'cjs',
      external: ['electron'],
      write: false,
    });
    bundles.set(name, outputFiles[0]!.text);
  }
  const require = (id: string) => (id === 'electron' ? electron : load(id));
  compileFunction(bundles.get(name)!, ['require', '__dirname'])(require, folder);
}
