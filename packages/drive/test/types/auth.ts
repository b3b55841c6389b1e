import { DriveAdapter } from '@cloud-sync/drive';
// This is `google.auth`. The package's root takes tsc half a minute and 1.5 GB to load.
import type { auth } from 'googleapis/build/src/apis/drive/index.js';

declare const oauth2: InstanceType<typeof auth.OAuth2>;
declare const serviceAccount: InstanceType<typeof auth.JWT>;

DriveAdapter.appData({ auth: oauth2 });
DriveAdapter.userDrive({ auth: serviceAccount, basePath: 'App' });
// @ts-expect-error The SDK would take a string for an API key.
DriveAdapter.appData({ auth: 'token' });
