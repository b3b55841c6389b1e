import type { PendingChanges } from '../types.js';

/** Anything with a content hash. A missing hash differs from every other. */
interface Hashed {
  /** The content's SHA-256 in hex. */
  sha256: string | null | undefined;
}

/** Says what changed, by content alone. */
export class ManifestDiffer {
  /** How one file of a source differs from the target's; undefined if neither has it. */
  compare(
    source: Hashed | undefined,
    target: Hashed | undefined,
  ): 'added' | 'modified' | 'deleted' | 'unchanged' | undefined {
    if (!source) return target && 'deleted';
    if (!target) return 'added';
    return source.sha256 && source.sha256 === target.sha256 ? 'unchanged' : 'modified';
  }

  /** How `source` differs from `target`: `added` is what the source alone has. */
  diff<Manifest extends { files: ReadonlyMap<string, Hashed> }>(
    source: Manifest,
    target: Manifest,
  ): PendingChanges {
    const paths: Record<'added' | 'modified' | 'deleted' | 'unchanged', string[]> = {
      added: [],
      modified: [],
      deleted: [],
      unchanged: [],
    };
    for (const path of [...new Set([...source.files.keys(), ...target.files.keys()])].sort()) {
      const change = this.compare(source.files.get(path), target.files.get(path));
      if (change) paths[change].push(path);
    }
    const totalChanges = paths.added.length + paths.modified.length + paths.deleted.length;
    return { ...paths, hasChanges: totalChanges > 0, totalChanges };
  }
}
