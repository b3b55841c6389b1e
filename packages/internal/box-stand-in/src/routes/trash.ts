import type { Account, Route } from '../account.js';
import { type Answer, Refusal, type Request } from '../http.js';
import type { File, Folder } from '../tree.js';
import { trashViewOf } from '../views.js';

export const trashRoutes: Route[] = (['file', 'folder'] as const).flatMap((type): Route[] => [
  {
    method: 'GET',
    template: `/${type}s/{${type}_id}/trash`,
    host: 'api',
    handle: (account, _request, id) => ({
      status: 200,
      json: trashViewOf(trashed(account, type, id)),
    }),
  },
  {
    method: 'POST',
    template: `/${type}s/{${type}_id}`,
    host: 'api',
    handle: (account, request, id) => restore(account, request, trashed(account, type, id)),
  },
]);

/** Finds only an item that was itself trashed, and none that lies beneath one. */
function trashed({ tree }: Account, type: 'file' | 'folder', id: string): File | Folder {
  const item = tree.inTrash(type, id);
  if (!item) throw new Refusal(404, 'not_found');
  return item;
}

function restore(account: Account, _request: Request, item: File | Folder): Answer {
  account.claimName(account.tree.get('folder', item.parent?.id), item.name, item);
  account.tree.restore(item);
  return { status: 201, json: trashViewOf(item) };
}
