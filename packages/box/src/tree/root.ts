import type { CallOptions } from '@cloud-sync/core';
import { dataOf, isGone, rootMissing, unreadable } from '../service/errors.js';
import { isActive, itemOf } from '../service/items.js';
import { textOf } from '../service/json.js';
import type { Remote } from './remote.js';

const ALL_FILES = '0';

/** Rejects unless the root folder is there. It is named by id, so it can't be created. */
export async function checkRoot({ api, rootId }: Remote, options: CallOptions): Promise<void> {
  const purpose = { doing: `open the Box folder ${rootId}` };
  const query = { fields: 'type,name,item_status' };
  const reply = await api.send(
    { ...purpose, method: 'GET', url: `/folders/${rootId}`, query },
    options,
  );
  // Box answers 405 for an id that is not in its format.
  if (isGone(reply) || reply.status === 405) throw rootMissing(rootId);
  const data = dataOf(reply, purpose);
  if (itemOf(data, purpose).type !== 'folder' || !isActive(data)) throw rootMissing(rootId);
}

/** Folder ids are unique across Box, except that every account calls its own top folder 0. */
export async function identityOf({ api, rootId }: Remote, options: CallOptions): Promise<string> {
  const service = `box:${new URL(api.settings.baseUrl).host}`;
  if (rootId !== ALL_FILES) return `${service}/folders/${rootId}`;
  const purpose = { doing: 'ask Box whose account this is' };
  const query = { fields: 'id' };
  const reply = await api.send({ ...purpose, method: 'GET', url: '/users/me', query }, options);
  const userId = textOf(dataOf(reply, purpose), 'id');
  if (!userId) throw unreadable(purpose);
  return `${service}/users/${userId}/folders/${rootId}`;
}
