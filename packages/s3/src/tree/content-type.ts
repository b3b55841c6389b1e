import { posix } from 'node:path';

const UNTYPED = /^$|^(application|binary)\/octet-stream$/;

let types: Promise<typeof import('./type-table.js')> | undefined;

/** The type for a file's extension. The table is loaded late, since an idle run needs none. */
export async function contentTypeOf(path: string): Promise<string> {
  const { lookup } = await (types ??= import('./type-table.js'));
  return lookup(posix.extname(path)) || 'application/octet-stream';
}

/** Whether someone chose this type, so that it follows neither from the name nor from a default. */
export async function isChosenType(path: string, type = ''): Promise<boolean> {
  return !UNTYPED.test(type) && type !== (await contentTypeOf(path));
}
