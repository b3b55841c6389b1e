export {
  type DriveAuth,
  DriveAuthClient,
  type DriveHeaders,
  type DriveOAuth2Client,
} from './auth/auth-client.js';
export type { AppDataOptions, AppFilesOptions, UserDriveOptions } from './config.js';
export { DriveAdapter } from './drive-adapter.js';
export { DriveScope, DriveScopeError } from './auth/scope.js';
