import { diffArrays } from 'diff/lib/diff/array.js';
import { doubtfulLines } from './doubts.js';

/** Stands for a line of the base that has no certain place in the edited text. */
export const UNPLACED = -1;

// A diff costs at most its edits times its lines, so these bound the time with no clock.
const MAX_EDITS = 1000;
const MAX_WORK = 40_000_000;

/** A text as numbers, equal for equal lines. */
type Lines = readonly number[];

/**
 * Gives the place in `edited` of each line of `base`, or undefined if that is too much work. Where
 * repeated or moved lines allow several answers, the lines in doubt are `UNPLACED`.
 */
export function align(base: Lines, edited: Lines): Int32Array | undefined {
  const [inBase, inEdited] = [countsOf(base), countsOf(edited)];
  // A line that only one text has can match nothing, so a long new passage costs the diff nothing.
  const from = [...base.keys()].filter((index) => inEdited.has(base[index]!));
  const to = [...edited.keys()].filter((index) => inBase.has(edited[index]!));
  const pairs = certainPairs(
    from.map((index) => base[index]!),
    to.map((index) => edited[index]!),
  );
  if (!pairs) return undefined;

  const places = new Int32Array(base.length).fill(UNPLACED);
  pairs.forEach((partner, index) => {
    if (partner !== UNPLACED) places[from[index]!] = to[partner]!;
  });
  const isUnique = (line: number): boolean => inBase.get(line) === 1 && inEdited.get(line) === 1;
  for (const [start, end] of stretchesOf(places)) {
    const atStart = start === 0 && places[start] === 0;
    const atEnd = end === base.length && places[end - 1] === edited.length - 1;
    // With no line of its own and no end to hold it, a stretch may match by chance, or elsewhere.
    if (!atStart && !atEnd && !base.slice(start, end).some(isUnique)) {
      places.fill(UNPLACED, start, end);
    }
  }
  return places;
}

function countsOf(lines: Lines): Map<number, number> {
  const counts = new Map<number, number>();
  for (const line of lines) counts.set(line, (counts.get(line) ?? 0) + 1);
  return counts;
}

/** The ranges of the base whose lines also follow each other in the edited text. */
function* stretchesOf(places: Int32Array): Generator<[start: number, end: number]> {
  for (let start = 0, end = 1; start < places.length; start = end++) {
    if (places[start] === UNPLACED) continue;
    while (places[end] === places[end - 1]! + 1) end++;
    yield [start, end];
  }
}

/** Diffs two texts, and gives the partner of each line that every shortest diff would keep. */
function certainPairs(before: number[], after: number[]): Int32Array | undefined {
  const affordable = Math.floor(MAX_WORK / (before.length + after.length));
  const changes = diffArrays(before, after, { maxEditLength: Math.min(MAX_EDITS, affordable) });
  if (!changes) return undefined;

  const pairs = new Int32Array(before.length).fill(UNPLACED);
  let [x, y, kept] = [0, 0, 0];
  for (const { added, removed, count } of changes) {
    if (!added && !removed) {
      for (let step = 0; step < count; step++) pairs[x + step] = y + step;
      kept += count;
    }
    if (!added) x += count;
    if (!removed) y += count;
  }
  const [mayGo, mayBeNew] = [
    doubtfulLines(before, after, kept),
    doubtfulLines(after, before, kept),
  ];
  return pairs.map((partner, index) => (mayGo[index] || mayBeNew[partner] ? UNPLACED : partner));
}
