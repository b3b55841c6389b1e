// A module of its own, so that the CommonJS build can load it late without `import()`.
export { lookup } from 'mime-types';
