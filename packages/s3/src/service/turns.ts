import { createHash, hash } from 'node:crypto';
import { slicesOf } from '@cloud-sync/core/kit';

/** What work costs, out of the `TURN` that one turn of the event loop has room for. */
export const REQUEST = 1;
export const TURN = 6;
/** This much of a download counts as one `REQUEST`, since many full sockets are a burst too. */
export const BYTES_A_REQUEST = 256 * 1024;

const HASHED_A_TURN = 2 * 1024 * 1024;

const waiting: Array<{ cost: number; start: () => void }> = [];
let spent = 0;

/**
 * Resolves when a turn of the event loop has room for this much work. Replies come in bursts, and
 * acting on them all at once would stall the host. All adapters share it, as they share the loop.
 */
export function takeTurn(cost: number): Promise<void> {
  return new Promise((start) => {
    waiting.push({ cost, start });
    admit();
  });
}

function admit(): void {
  for (let next = waiting[0]; next && spent + next.cost <= TURN; next = waiting[0]) {
    if (spent === 0) setImmediate(startTurn);
    spent += next.cost;
    waiting.shift();
    next.start();
  }
}

function startTurn(): void {
  spent = 0;
  admit();
}

/** Hashes content of any size, in hex, without stalling the host. */
export async function digestOf(algorithm: 'sha256' | 'md5', content: Uint8Array): Promise<string> {
  if (content.length < HASHED_A_TURN) return hash(algorithm, content);
  const hasher = createHash(algorithm);
  for (const slice of slicesOf(content, HASHED_A_TURN)) {
    if (slice.length === HASHED_A_TURN) await takeTurn(TURN);
    hasher.update(slice);
  }
  return hasher.digest('hex');
}
