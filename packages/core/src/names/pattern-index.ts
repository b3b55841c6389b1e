/** A node of a trie over the plain text in patterns. */
interface Node {
  next: Map<number, Node>;
  /** The patterns whose text ends here, by their position. */
  patterns: number[];
}

// Whatever may stand for other text. It errs on the wide side, which only costs a closer look.
const NOT_LITERAL = /\[.*\]|\\.|\/?\*{2,}\/?|[*?]/s;

/**
 * Finds the few gitignore patterns that could match a path, in a time that does not depend on how
 * many there are. A pattern can match a path, or a folder above it, only if each piece of plain
 * text in the pattern occurs in the path. So each pattern is filed under its rarest piece.
 */
export class PatternIndex {
  readonly #root: Node = { next: new Map(), patterns: [] };

  constructor(patterns: readonly string[]) {
    const pieces = patterns.map(piecesOf);
    const uses = new Map<string, number>();
    for (const piece of pieces.flat()) uses.set(piece, (uses.get(piece) ?? 0) + 1);
    // A short piece occurs in most paths, however few patterns have it.
    const costOf = (piece: string): number =>
      (uses.get(piece) ?? 0) / 16 ** Math.min(piece.length, 6) - piece.length / 1e12;
    for (const [position, choices] of pieces.entries()) {
      const [rarest = ''] = choices.sort((a, b) => costOf(a) - costOf(b));
      this.#nodeFor(rarest).patterns.push(position);
    }
  }

  /** The positions of the patterns that could match, in ascending order. */
  candidatesFor(path: string): number[] {
    const text = `/${path}/`;
    let found = this.#root.patterns;
    for (let start = 0; start < text.length; start++) {
      let node = this.#root.next.get(text.charCodeAt(start));
      for (let end = start + 1; node; node = node.next.get(text.charCodeAt(end++))) {
        if (node.patterns.length > 0) found = found.concat(node.patterns);
      }
    }
    return found.length < 2 ? found : [...new Set(found)].sort((a, b) => a - b);
  }

  #nodeFor(piece: string): Node {
    let node = this.#root;
    for (let at = 0; at < piece.length; at++) {
      const child = node.next.get(piece.charCodeAt(at)) ?? { next: new Map(), patterns: [] };
      node.next.set(piece.charCodeAt(at), child);
      node = child;
    }
    return node;
  }
}

/** A pattern matches whole names, so its first and last piece border on a slash. */
function piecesOf(pattern: string): string[] {
  const body = pattern
    .replace(/^!?\/*/, '')
    .replace(/[/ ]*$/, (end) => (end.includes(' /') ? '*' : ''));
  return `/${body}/`.split(NOT_LITERAL).filter(Boolean);
}
