#!/usr/bin/env node
import { constants } from 'node:os';
import { Interrupted } from './errors.js';
import { run } from './run.js';

/** `npx` passes on the Ctrl-C that this process has already had from the terminal. */
const ECHO_MS = 300;

const cancel = new AbortController();
let cancelledAt = 0;
for (const name of ['SIGINT', 'SIGTERM'] as const) {
  process.on(name, () => {
    const exitCode = 128 + constants.signals[name];
    // A run may die at any point, so whoever insists need not wait.
    if (cancel.signal.aborted && performance.now() - cancelledAt > ECHO_MS) process.exit(exitCode);
    cancelledAt ||= performance.now();
    cancel.abort(new Interrupted(exitCode));
  });
}
// A reader that has had enough, such as `head`, must not end a sync halfway.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

process.exitCode = await run(process.argv.slice(2), process, cancel.signal);
