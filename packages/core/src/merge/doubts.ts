/**
 * Marks each line of `text` that some shortest diff to `other` removes, given that such a diff keeps
 * `kept` lines. A library gives one diff of the many that may tie, and a merge must not rest on
 * its choice.
 */
export function doubtfulLines(
  text: readonly number[],
  other: readonly number[],
  kept: number,
): Uint8Array {
  const [removals, additions] = [text.length - kept, other.length - kept];
  const fromStart = reachOf(text, other, removals, additions);
  const fromEnd = reachOf(text.toReversed(), other.toReversed(), removals, additions);
  const doubtful = new Uint8Array(text.length);
  // A line can go if some edits get a diff that far, and the others get it from there to the end.
  for (let removed = 0; removed < removals; removed++) {
    for (let added = 0; added <= additions; added++) {
      const last = fromStart[removed]![added]!;
      const first = text.length - 1 - fromEnd[removals - 1 - removed]![additions - added]!;
      if (first <= last) doubtful.fill(1, Math.max(first, 0), last + 1);
    }
  }
  return doubtful;
}

/** How many lines of `text` a diff can get through, by its number of removals and of additions. */
function reachOf(
  text: readonly number[],
  other: readonly number[],
  removals: number,
  additions: number,
): Int32Array[] {
  const rows: Int32Array[] = [];
  for (let removed = 0; removed < removals; removed++) {
    const row = new Int32Array(additions + 1);
    for (let added = 0; added <= additions; added++) {
      let at = Math.max((rows.at(-1)?.[added] ?? -1) + 1, row[added - 1] ?? 0);
      while (at < text.length && text[at] === other[at - removed + added]) at++;
      row[added] = at;
    }
    rows.push(row);
  }
  return rows;
}
