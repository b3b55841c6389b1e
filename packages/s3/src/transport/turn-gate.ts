import { setImmediate } from 'node:timers/promises';

/** Gives a function that lets `perTurn` callers go on in each turn of the event loop. */
export function turnGate(perTurn: number): () => Promise<void> {
  let admitted = 0;
  let turnEnd: Promise<void> | undefined;
  return async () => {
    while (admitted >= perTurn) await turnEnd;
    admitted++;
    turnEnd ??= setImmediate().then(() => {
      admitted = 0;
      turnEnd = undefined;
    });
  };
}
