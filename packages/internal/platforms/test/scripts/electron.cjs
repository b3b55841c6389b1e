// Preloaded, it makes Node look like Electron: `fs` shows an `.asar` file as an empty folder, and
// `original-fs` does not. ORIGINAL_FS says whether that is a built-in module, as since Electron 32.
const fs = require('node:fs');
const Module = require('node:module');

const original = { ...fs, promises: { ...fs.promises } };
for (const owner of [fs, fs.promises]) {
  for (const name of Object.keys(owner).filter((key) =>
    /^(l?stat|open|readdir|readFile)(Sync)?$/.test(key),
  )) {
    const real = owner[name];
    owner[name] = (path, ...rest) =>
      real(String(path).endsWith('.asar') ? process.env.EMPTY_FOLDER : path, ...rest);
  }
}
Module.syncBuiltinESMExports();

Object.defineProperty(process.versions, 'electron', { value: '41.0.0' });
Object.defineProperty(process, 'noAsar', {
  set() {
    throw new Error('process.noAsar would keep the app from loading its own files');
  },
});
const { _load } = Module;
Module._load = (name, ...rest) => (name === 'original-fs' ? original : _load(name, ...rest));
const getBuiltinModule = process.getBuiltinModule.bind(process);
process.getBuiltinModule =
  process.env.ORIGINAL_FS === 'built in'
    ? (name) => (name === 'original-fs' ? original : getBuiltinModule(name))
    : undefined;
