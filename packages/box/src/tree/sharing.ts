import type { CallOptions } from '@cloud-sync/core';
import { fieldOf } from '@cloud-sync/core/kit';
import type { Api } from '../service/api.js';
import { dataOf, isGone, isSuccess, type Purpose } from '../service/errors.js';
import { listOf, textOf } from '../service/json.js';

const FIELDS = 'has_collaborations,shared_link,item_collection';

/**
 * Whether a folder has to stay, since something is in it or it is shared. Box would trash an empty
 * folder along with its collaborators and its link.
 */
export async function isInUse(
  api: Api,
  id: string,
  purpose: Purpose,
  options: CallOptions,
): Promise<boolean> {
  const query = { fields: FIELDS };
  const reply = await api.send(
    { ...purpose, method: 'GET', url: `/folders/${id}`, query },
    options,
  );
  if (isGone(reply)) return false;
  const folder = dataOf(reply, purpose);
  if (fieldOf(folder, 'shared_link') || listOf(folder, 'item_collection', 'entries')?.length)
    return true;
  if (!fieldOf(folder, 'has_collaborations')) return false;
  return !(await onlyInherits(api, id, purpose, options));
}

/** The flag may also be set by a folder above, whose collaborators lose nothing by this one. */
async function onlyInherits(
  api: Api,
  id: string,
  purpose: Purpose,
  options: CallOptions,
): Promise<boolean> {
  const url = `/folders/${id}/collaborations`;
  const reply = await api.send(
    { ...purpose, method: 'GET', url, query: { limit: '1000' } },
    options,
  );
  if (!isSuccess(reply) || textOf(reply.data, 'next_marker')) return false;
  const entries = listOf(reply.data, 'entries') ?? [];
  // An invitation that is still open names no item.
  return entries.length > 0 && entries.every((entry) => (textOf(entry, 'item', 'id') ?? id) !== id);
}
