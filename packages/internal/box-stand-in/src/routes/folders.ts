import type { Account, Route } from '../account.js';
import { type Answer, badRequest, jsonOf, Refusal, type Request } from '../http.js';
import { assertMay, relocate, trash } from '../tree.js';
import { asksForProperties, viewOf } from '../views.js';

interface FolderChange {
  name?: string;
  parent?: { id?: string };
}

export const folderRoutes: Route[] = [
  { method: 'GET', template: '/folders/{folder_id}', host: 'api', handle: getFolder },
  { method: 'GET', template: '/folders/{folder_id}/items', host: 'api', handle: listItems },
  { method: 'POST', template: '/folders', host: 'api', handle: createFolder },
  { method: 'PUT', template: '/folders/{folder_id}', host: 'api', handle: updateFolder },
  { method: 'DELETE', template: '/folders/{folder_id}', host: 'api', handle: deleteFolder },
];

function getFolder({ tree }: Account, request: Request, id: string): Answer {
  return { status: 200, json: viewOf(tree.get('folder', id), request, 'standard') };
}

/** Pages by marker alone. A marker names a position, so a page sees changes made since the last. */
function listItems(account: Account, request: Request, id: string): Answer {
  const { query } = request;
  const limit = Number(query.get('limit') ?? 100);
  const after = query.has('marker') ? Number(atob(query.get('marker') ?? '')) : 0;
  if (query.get('usemarker') !== 'true' || !(limit >= 1 && limit <= 1000) || !(after >= 0)) {
    throw badRequest();
  }
  const folder = account.tree.get('folder', id);
  if (asksForProperties(request)) account.assertPlanHasMetadata('read');
  const rest = [...folder.children]
    .filter((item) => Number(item.id) > after)
    .sort((a, b) => Number(a.id) - Number(b.id));
  const page = rest.slice(0, Math.min(limit, account.behaviour.pageSize));
  const more = page.length < rest.length;
  const json = {
    entries: page.map((item) => viewOf(item, request, 'mini')),
    limit,
    next_marker: more ? btoa(page.at(-1)?.id ?? '') : account.behaviour.lastMarker,
  };
  return { status: 200, json };
}

function createFolder(account: Account, request: Request): Answer {
  const { name, parent } = jsonOf<FolderChange>(request);
  const folder = account.tree.get('folder', parent?.id);
  const created = account.tree.addFolder(folder, account.claimName(folder, name, 'folder'));
  return { status: 201, json: viewOf(created, request, 'standard') };
}

function updateFolder(account: Account, request: Request, id: string): Answer {
  const change = jsonOf<FolderChange>(request);
  const folder = account.tree.get('folder', id);
  if (!folder.parent) throw new Refusal(403, 'forbidden');
  assertMay('write', folder);
  const parent = change.parent ? account.tree.get('folder', change.parent.id) : folder.parent;
  relocate(folder, parent, account.claimName(parent, change.name ?? folder.name, folder));
  return { status: 200, json: viewOf(folder, request, 'standard') };
}

function deleteFolder({ tree }: Account, request: Request, id: string): Answer {
  const folder = tree.get('folder', id);
  if (!folder.parent) throw new Refusal(403, 'forbidden');
  assertMay('write', folder);
  if (folder.children.size > 0 && request.query.get('recursive') !== 'true') {
    throw new Refusal(400, 'folder_not_empty');
  }
  trash(folder);
  return { status: 204 };
}
