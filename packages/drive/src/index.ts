export {
  type DriveAuth,
  DriveAuthClient,
  type DriveHeaders,
  type DriveOAuth2Client,
} from './auth/auth-client.js';
export { DriveScope, DriveScopeError } from './auth/scope.js';
export { type DriveSignInOptions, signInToDrive } from './auth/sign-in.js';
export type { DriveSignIn } from './auth/signed-in-user.js';
export type {
  AppDataOptions,
  AppFilesOptions,
  UserDriveFolderOptions,
  UserDriveOptions,
} from './config.js';
export { DriveAdapter } from './drive-adapter.js';
