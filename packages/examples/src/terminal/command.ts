import { resolve } from 'node:path';
import { SyncError } from '@cloud-sync/core';

/** The command line is wrong. The message says how to write it. */
export class UsageError extends Error {}

/** A package manager runs scripts in the package's folder, and keeps the user's in `INIT_CWD`. */
export function typedPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

/**
 * Runs a command that says whether it succeeded, and sets the exit code: 1 for a failure, 2 for a
 * wrong command line, 130 after Ctrl-C.
 */
export async function runCommand(
  command: (signal: AbortSignal) => Promise<boolean>,
): Promise<void> {
  // The libraries install no signal handler: cancelling is the app's choice.
  const cancel = new AbortController();
  process.once('SIGINT', () => cancel.abort());
  try {
    process.exitCode = (await command(cancel.signal)) ? 0 : 1;
  } catch (error) {
    if (cancel.signal.aborted) exitWith(130, 'Cancelled. The next run finishes the job.');
    else if (error instanceof UsageError) exitWith(2, error.message);
    else if (error instanceof SyncError) exitWith(1, `${error.code}: ${error.message}`);
    else throw error;
  }
}

function exitWith(code: number, message: string): void {
  console.error(message);
  process.exitCode = code;
}
