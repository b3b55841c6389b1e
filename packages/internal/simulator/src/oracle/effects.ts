import { type Address, changedKeys, type Content, fold, type Tree } from '../world/tree.js';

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
  const [source, target] = [from?.normalize(), to?.normalize()];
  // The two paths of a case-only move lead to one file, so each has to be taken by its spelling.
  const isOneFile = source !== undefined && fold(source) === fold(target ?? '');
  const contentAt = (tree: Tree, key: string): Content => {
    if (tree.has(key) || !foldsCase || isOneFile) return tree.get(key) ?? null;
    const reached = changedKeys(before, after).find(
      (other) => tree.has(other) && fold(other) === fold(key),
    );
    return tree.get(reached ?? key) ?? null;
  };
  if (
    foldsCase &&
    isOneFile &&
    source !== undefined &&
    target !== undefined &&
    !after.has(target)
  ) {
    // Someone has just respelled a folder above it, which likewise counts as coming second.
    const content = [...after].find(([other]) => fold(other) === fold(target))?.[1] ?? null;
    return [
      { key: source, before: content, after: null },
      { key: target, before: null, after: content },
    ];
  }
  return [source, target].flatMap((key) =>
    key === undefined ? [] : { key, before: contentAt(before, key), after: contentAt(after, key) },
  );
}
