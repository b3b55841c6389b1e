import type { Account, Route } from '../account.js';
import { type Answer, badRequest, jsonOf, Refusal, type Request } from '../http.js';
import type { File } from '../tree.js';
import { instanceOf } from '../views.js';

const template = '/files/{file_id}/metadata/{scope}/{template_key}';

export const metadataRoutes: Route[] = [
  { method: 'GET', template, host: 'api', handle: getInstance },
  { method: 'POST', template, host: 'api', handle: createInstance },
  { method: 'PUT', template, host: 'api', handle: patchInstance },
];

function getInstance(account: Account, _request: Request, id: string): Answer {
  const { properties } = account.tree.get('file', id);
  account.assertPlanHasMetadata('read');
  if (!properties) throw new Refusal(404, 'instance_not_found');
  return { status: 200, json: instanceOf(id, properties) };
}

function createInstance(account: Account, request: Request, id: string): Answer {
  const file = fileFor(account, request, id);
  if (file.properties) throw new Refusal(409, 'tuple_already_exists');
  return { status: 201, json: store(account, file, jsonOf(request)) };
}

function patchInstance(account: Account, request: Request, id: string): Answer {
  const file = fileFor(account, request, id);
  if (!file.properties) throw new Refusal(404, 'instance_not_found');
  const patched = { ...file.properties };
  type Operation = { op: string; path: string; value: unknown };
  for (const { op, path, value } of jsonOf<Operation[]>(request, 'application/json-patch+json')) {
    const key = path.slice(1);
    if (op === 'test') {
      if (patched[key] !== value) throw new Refusal(409, 'failed_json_patch_application');
    } else if (op === 'remove' && key in patched) delete patched[key];
    else if (op === 'add' || (op === 'replace' && key in patched)) patched[key] = value;
    else throw badRequest();
  }
  return { status: 200, json: store(account, file, patched) };
}

function fileFor(account: Account, request: Request, id: string): File {
  if (!request.path.endsWith('/global/properties')) throw new Refusal(404, 'not_found');
  account.assertPlanHasMetadata('write');
  // Metadata calls take no condition.
  return account.fileToChange(id, { ...request, headers: {} });
}

function store(account: Account, file: File, properties: Record<string, unknown>): object {
  if (Object.values(properties).some((value) => typeof value !== 'string')) throw badRequest();
  file.properties = properties;
  if (account.behaviour.metadataChangesEtag) file.etag++;
  return instanceOf(file.id, properties);
}
