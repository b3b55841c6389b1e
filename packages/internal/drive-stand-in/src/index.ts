/**
 * A stateful stand-in for the part of Google Drive v3 that a sync touches. It follows Google's
 * documents and other projects' reports, and has not been compared with the service itself.
 *
 *     const drive = await startDriveStandIn();
 *     const auth = new DriveAuthClient(drive.headers('drive.file'));
 *     const adapter = DriveAdapter.appFiles({ auth, folderName: 'App', rootUrl: drive.rootUrl });
 *     await drive.close();
 */
export { type Reply, type Request, refusal } from './http.js';
export type { Operation } from './operations.js';
export { automatedQueriesPage } from './rate-limit.js';
export {
  type DriveStandIn,
  type Interceptor,
  type Outcome,
  startDriveStandIn,
} from './server.js';
export { FOLDER, type Item, type Role } from './store.js';
export type { Grant, Scope } from './tokens.js';
