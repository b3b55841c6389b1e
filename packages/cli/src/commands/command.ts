import type { Invocation } from '../arguments/parse.js';
import type { Terminal } from '../terminal/terminal.js';

export interface Context extends Invocation {
  terminal: Terminal;
  /** Aborts on Ctrl-C. */
  signal: AbortSignal;
}

/** Gives false if something is left unsynced, and rejects if it could not run. */
export type Command = (context: Context) => Promise<boolean>;
