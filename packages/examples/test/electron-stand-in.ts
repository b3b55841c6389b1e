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
 * between them crosses a MessageChannel, which clones values as Electron's IPC does. `drive` is
 * what the app gets for `@cloud-sync/drive`.
 */
export async function launch(userData: string, drive: object = {}) {
  const { port1: mainPort, port2: pagePort } = new MessageChannel();
  const ipc = Object.assign(new EventEmitter(), {
    handle: (channel: string, handler: (...values: unknown[]) => Promise<unknown>) =>
      ipc.on(channel, (event, replyTo: string, ...values) => {
        handler(event, ...values).then(
          (value) => mainPort.postMessage([replyTo, { value }]),
          (error) => mainPort.postMessage([replyTo, { message: error.message }]),
        );
      }),
  });
  const webContents = {
    ipc,
    isDestroyed: () => false,
    send: (...message: unknown[]) => mainPort.postMessage(message),
  };
  let calls = 0;
  const ipcRenderer = Object.assign(new EventEmitter(), {
    async invoke(channel: string, ...values: unknown[]): Promise<unknown> {
      const replyTo = `reply ${++calls}`;
      pagePort.postMessage([channel, replyTo, ...values]);
      const [, { value, message }] = await once(ipcRenderer, replyTo);
      if (message) throw new Error(message);
      return value;
    },
  });
  mainPort.on('message', ([channel, ...values]) => ipc.emit(channel, {}, ...values));
  pagePort.on('message', ([channel, ...values]) => ipcRenderer.emit(channel, {}, ...values));

  const app = Object.assign(new EventEmitter(), {
    whenReady: async () => {},
    getPath: () => userData,
    relaunch() {},
    exit: () => app.emit('error', new Error('The app could not start.')),
    quit() {
      let goesOn = true;
      app.emit('will-quit', { preventDefault: () => (goesOn = false) });
      if (goesOn) app.emit('quit');
    },
  });
  const hasQuit = new Promise((resolve) => app.once('quit', resolve));
  const quit = () => (app.emit('window-all-closed'), hasQuit);
  const opened: string[] = [];
  const electron = {
    app,
    powerMonitor: new EventEmitter(),
    shell: { openExternal: (url: string) => (opened.push(url), fetch(url)) },
    safeStorage: {
      encryptString: (text: string) => Buffer.from(text).reverse(),
      decryptString: (bytes: Buffer) => bytes.reverse().toString(),
    },
    BrowserWindow: class {
      webContents = webContents;
      loadFile = async () => app.emit('loaded');
    },
  };
  const loaded = once(app, 'loaded');
  const load = createRequire(import.meta.url);
  await runBundle('main', electron, (name) => (name === '@cloud-sync/drive' ? drive : load(name)));
  await loaded;
  onTestFinished(async () => {
    await quit();
    mainPort.close();
  });

  const window: Record<string, CloudSyncApi> = {};
  const contextBridge = {
    exposeInMainWorld: (name: string, api: CloudSyncApi) => (window[name] = api),
  };
  await runBundle('preload', { contextBridge, ipcRenderer }, (name) => {
    throw new Error(`A sandboxed preload script can't load ${name}.`);
  });
  return { cloudSync: window.cloudSync!, quit, opened };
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
      external: ['electron', '@cloud-sync/drive'],
      write: false,
    });
    bundles.set(name, outputFiles[0]!.text);
  }
  const require = (id: string) => (id === 'electron' ? electron : load(id));
  compileFunction(bundles.get(name)!, ['require', '__dirname'])(require, folder);
}
