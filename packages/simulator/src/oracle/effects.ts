import { type Content, fold, type Tree } from '../world/tree.js';

/** The paths that one call named: where a file was to go from, and where one was to arrive. */
export interface Address {
  from?: string;
  to?: string;
}

export interface PathChange {
  key: string;
  before: Content;
  after: Content;
}

/**
 * What a call did to the paths that it named. Where case is ignored, it reaches a file even if
 * someone has just respelled its path; that counts as the call coming first.
 */
export function changesAt(
  { from, to }: Address,
  before: Tree,
  after: Tree,
  foldsCase: boolean,
): PathChange[] {
  const contentAt = (tree: Tree, key: string): Content =>
    tree.get(key) ??
    (foldsCase ? [...tree].find(([other]) => fold(other) === fold(key))?.[1] : null) ??
    null;
  const [source, target] = [from?.normalize(), to?.normalize()];
  const isOneFile = foldsCase && source !== undefined && fold(source) === fold(target ?? '');
  const changes: PathChange[] = [];
  if (source !== undefined)
    changes.push({
      key: source,
      before: contentAt(before, source),
      after: isOneFile ? null : contentAt(after, source),
    });
  if (target !== undefined)
    changes.push({
      key: target,
      before: isOneFile ? null : contentAt(before, target),
      after: contentAt(after, target),
    });
  return changes;
}
