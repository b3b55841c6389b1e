import { randomUUID } from 'node:crypto';
import type { Account, Route } from '../account.js';
import { pieceOf, rangeOf, sha1Of } from '../content.js';
import { type Answer, badRequest, formOf, jsonOf, parse, Refusal, type Request } from '../http.js';
import { addVersion, relocate, trash, type Version } from '../tree.js';
import { asksForProperties, viewOf } from '../views.js';

const MAX_SINGLE_UPLOAD_BYTES = 50_000_000;

interface Attributes {
  name?: string;
  parent?: { id?: string };
  content_modified_at?: string;
}

export const fileRoutes: Route[] = [
  { method: 'POST', template: '/files/content', host: 'upload', handle: createFile },
  { method: 'POST', template: '/files/{file_id}/content', host: 'upload', handle: uploadVersion },
  { method: 'GET', template: '/files/{file_id}/content', host: 'api', handle: linkToContent },
  { method: 'GET', template: '/files/{file_id}', host: 'api', handle: getFile },
  { method: 'PUT', template: '/files/{file_id}', host: 'api', handle: updateFile },
  { method: 'DELETE', template: '/files/{file_id}', host: 'api', handle: deleteFile },
];

function createFile(account: Account, request: Request): Answer {
  const { attributes, version } = uploadOf(account, request);
  const folder = account.tree.get('folder', attributes.parent?.id);
  const name = account.claimName(folder, attributes.name, 'file');
  const file = account.tree.addFile(folder, name, version);
  return { status: 201, json: { total_count: 1, entries: [viewOf(file, request, 'standard')] } };
}

function uploadVersion(account: Account, request: Request, id: string): Answer {
  const { attributes, version } = uploadOf(account, request);
  const file = account.fileToChange(id, request);
  if (file.parent && attributes.name) {
    relocate(file, file.parent, account.claimName(file.parent, attributes.name, file));
  }
  addVersion(file, version);
  return { status: 200, json: { total_count: 1, entries: [viewOf(file, request, 'standard')] } };
}

function uploadOf(
  account: Account,
  request: Request,
): { attributes: Attributes; version: Version } {
  const form = formOf(request);
  const [text, bytes] = [form.get('attributes'), form.get('file')];
  if (!text || !bytes) throw badRequest();
  if ([...form.keys()][0] !== 'attributes') throw new Refusal(400, 'metadata_after_file_contents');
  if (bytes.length > MAX_SINGLE_UPLOAD_BYTES) throw new Refusal(413, 'request_entity_too_large');
  const sha1 = sha1Of(bytes);
  const claimed = request.headers['content-md5'];
  if (claimed !== undefined && claimed !== sha1.toString('hex'))
    throw new Refusal(400, 'bad_digest');
  const attributes = parse<Attributes>(text.toString());
  const piece = pieceOf(bytes, account.behaviour.spillFolder);
  return { attributes, version: account.newVersion([piece], sha1, attributes.content_modified_at) };
}

function linkToContent(account: Account, request: Request, id: string): Answer {
  const file = account.tree.get('file', id);
  const wanted = request.query.get('version');
  if (wanted && !account.behaviour.versionHistory) throw new Refusal(403, 'forbidden');
  const version = wanted ? file.versions.find((it) => it.id === wanted) : file.current;
  if (!version) throw new Refusal(404, 'not_found');
  if (version.pendingPolls-- > 0) return { status: 202, headers: { 'Retry-After': '0' } };
  const secret = randomUUID();
  account.links.set(secret, version);
  return { status: 302, headers: { Location: `${account.origins.download}/download/${secret}` } };
}

/** Serves a download link. That host is not the API's, and no token belongs there. */
export function serveContent(account: Account, request: Request): Answer {
  const version = account.links.get(request.path.replace('/download/', ''));
  if (request.headers.authorization) return { status: 400 };
  if (!version) return { status: 404 };
  const { pieces, size } = version;
  const range = account.behaviour.ranges && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
  if (!range) return { status: 200, content: { length: size, chunks: rangeOf(pieces, 0, size) } };
  const start = Number(range[1]);
  const end = range[2] ? Math.min(size, Number(range[2]) + 1) : size;
  if (start >= end) return { status: 416 };
  return {
    status: 206,
    headers: { 'Content-Range': `bytes ${start}-${end - 1}/${size}` },
    content: { length: end - start, chunks: rangeOf(pieces, start, end) },
  };
}

function getFile(account: Account, request: Request, id: string): Answer {
  const file = account.tree.get('file', id);
  if (asksForProperties(request)) account.assertPlanHasMetadata('read');
  return { status: 200, json: viewOf(file, request, 'standard') };
}

function updateFile(account: Account, request: Request, id: string): Answer {
  const change = jsonOf<Attributes>(request);
  const file = account.fileToChange(id, request);
  const parent = account.tree.get('folder', change.parent?.id ?? file.parent?.id);
  relocate(file, parent, account.claimName(parent, change.name ?? file.name, file));
  return { status: 200, json: viewOf(file, request, 'standard') };
}

function deleteFile(account: Account, request: Request, id: string): Answer {
  trash(account.fileToChange(id, request));
  return { status: 204 };
}
