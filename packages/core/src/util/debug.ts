import { debuglog } from 'node:util';
import { redact } from './redact.js';

const log = debuglog('cloud-sync');

/** Writes a line to standard error under `NODE_DEBUG=cloud-sync`. */
export function debug(message: string): void {
  if (log.enabled) log('%s', redact(message));
}
