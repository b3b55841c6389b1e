import { notFound, Refusal } from './http.js';
import type { Item, Store } from './store.js';
import type { Grant } from './tokens.js';

/** Drive as one request sees it: by its account, app and scopes. */
export class Caller {
  constructor(
    readonly store: Store,
    readonly grant: Grant,
    readonly query: URLSearchParams,
  ) {}

  realId(id: string): string {
    if (id === 'root') return this.store.myDrive(this.grant.account).id;
    if (id !== 'appDataFolder') return id;
    this.needSpace('appDataFolder');
    return this.store.appData(this.grant.account, this.grant.app).id;
  }

  needSpace(space: string): void {
    const inAppData = space === 'appDataFolder';
    const covered = this.grant.scopes.some((scope) =>
      inAppData ? scope === 'drive.appdata' : scope === 'drive' || scope === 'drive.file',
    );
    if (covered) return;
    const message = 'The granted scopes do not give access to all of the requested spaces.';
    throw new Refusal(403, 'insufficientScopes', message);
  }

  sees(item: Item): boolean {
    const { account, app, scopes } = this.grant;
    if (item.account !== account) return false;
    if (item.driveId && this.query.get('supportsAllDrives') !== 'true') return false;
    if (item.space === 'appDataFolder') return scopes.includes('drive.appdata') && item.app === app;
    return scopes.includes('drive') || (scopes.includes('drive.file') && item.app === app);
  }

  item(id: string): Item {
    const item = this.store.items.get(this.realId(id));
    if (!item || !this.sees(item)) throw notFound(id);
    return item;
  }

  writable(id: string): Item {
    const item = this.item(id);
    if (!item.readOnly) return item;
    const message = 'The user does not have sufficient permissions for this file.';
    throw new Refusal(403, 'insufficientFilePermissions', message);
  }

  /** A folder to put something into. Under `drive.file` that may be My Drive, which it can't read. */
  parent(id: string): Item {
    const myDrive = this.store.myDrive(this.grant.account);
    if (this.realId(id) !== myDrive.id) return this.writable(id);
    this.needSpace('drive');
    return myDrive;
  }
}
