import { type Account, assertIfMatch, type Route } from '../account.js';
import { type Answer, badRequest, jsonOf, Refusal, type Request } from '../http.js';
import { assertMayWrite, foldersTo, isReachable } from '../tree.js';
import { asksForProperties, miniOf, sharedFoldersTo, viewOf } from '../views.js';

interface FolderChange {
  name?: string;
  parent?: { id?: string };
}

export const folderRoutes: Route[] = [
  { method: 'GET', template: '/folders/{folder_id}', host: 'api', handle: getFolder },
  { method: 'GET', template: '/folders/{folder_id}/items', host: 'api', handle: listItems },
  {
    method: 'GET',
    template: '/folders/{folder_id}/collaborations',
    host: 'api',
    handle: listCollaborations,
  },
  { method: 'POST', template: '/folders', host: 'api', handle: createFolder },
  { method: 'PUT', template: '/folders/{folder_id}', host: 'api', handle: updateFolder },
  { method: 'DELETE', template: '/folders/{folder_id}', host: 'api', handle: deleteFolder },
];

function getFolder(account: Account, request: Request, id: string): Answer {
  return {
    status: 200,
    json: viewOf(account, account.tree.get('folder', id), request, 'standard'),
  };
}

/** A marker names a position, so a page sees changes made since the last. */
function listItems(account: Account, request: Request, id: string): Answer {
  const { query } = request;
  const limit = Number(query.get('limit') ?? 100);
  const after = query.has('marker') ? Number(atob(query.get('marker') ?? '')) : 0;
  const offset = Number(query.get('offset') ?? 0);
  if (!(limit >= 1 && limit <= 1000) || !(after >= 0) || !(offset >= 0 && offset <= 9999)) {
    throw badRequest();
  }
  const folder = account.tree.get('folder', id);
  if (asksForProperties(request)) account.assertPlanHasMetadata('read');
  const rest = [...folder.children]
    .filter((item) => Number(item.id) > after && isReachable(item))
    .sort((a, b) => Number(a.id) - Number(b.id));
  const page = rest.slice(offset, offset + Math.min(limit, account.behaviour.pageSize));
  const entries = page.map((item) => viewOf(account, item, request, 'mini'));
  if (query.get('usemarker') !== 'true') {
    return { status: 200, json: { entries, limit, offset, total_count: rest.length } };
  }
  const next =
    page.length < rest.length ? btoa(page.at(-1)?.id ?? '') : account.behaviour.lastMarker;
  return { status: 200, json: { entries, limit, next_marker: next } };
}

/** Each names the folder that it was made on, which may lie above. */
function listCollaborations(account: Account, _request: Request, id: string): Answer {
  const entries = sharedFoldersTo(account.tree.get('folder', id)).flatMap((folder) =>
    [...folder.collaborators, ...(folder.owner ? [account.userId] : [])].map((user) => ({
      type: 'collaboration',
      id: `${folder.id}${user}`,
      item: miniOf(folder),
      accessible_by: { type: 'user', id: user },
    })),
  );
  return { status: 200, json: { entries, next_marker: null } };
}

function createFolder(account: Account, request: Request): Answer {
  const { name, parent } = jsonOf<FolderChange>(request);
  const folder = account.tree.get('folder', parent?.id);
  const created = account.tree.addFolder(folder, account.claimName(folder, name, 'folder'));
  return { status: 201, json: viewOf(account, created, request, 'standard') };
}

function updateFolder(account: Account, request: Request, id: string): Answer {
  const change = jsonOf<FolderChange>(request);
  const folder = account.tree.get('folder', id);
  if (!folder.parent) throw new Refusal(403, 'forbidden');
  assertMayWrite(folder);
  assertIfMatch(folder, request);
  const parent = change.parent ? account.tree.get('folder', change.parent.id) : folder.parent;
  if (foldersTo(parent).includes(folder)) throw new Refusal(400, 'cyclical_folder_structure');
  const moves = parent !== folder.parent;
  account.tree.relocate(
    folder,
    parent,
    account.claimName(parent, change.name ?? folder.name, folder),
  );
  const { folderMoveMs } = account.behaviour;
  if (moves && folderMoveMs > 0) parent.lockedUntil = Date.now() + folderMoveMs;
  return { status: 200, json: viewOf(account, folder, request, 'standard') };
}

function deleteFolder({ tree }: Account, request: Request, id: string): Answer {
  const folder = tree.get('folder', id);
  if (!folder.parent) throw new Refusal(403, 'forbidden');
  assertMayWrite(folder);
  assertIfMatch(folder, request);
  if (folder.children.size > 0 && request.query.get('recursive') !== 'true') {
    throw new Refusal(400, 'folder_not_empty');
  }
  tree.trash(folder, 'user');
  return { status: 204 };
}
