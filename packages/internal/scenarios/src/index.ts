export { describeScenarios } from './describe-scenarios.js';
export { Device, type TestRemote, tempFolder } from './device.js';
export { fiveMethodsOnly, withMembers } from './five-methods.js';
export { bundleScript, runScript, type ScriptOptions, type ScriptResult } from './script.js';
export { type AdapterCall, type AdapterMethod, Spy } from './spy.js';
export { type Content, remoteTree, type Tree, treeOf } from './tree.js';
export type { MakeRemote } from './world.js';
