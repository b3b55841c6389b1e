import { redact } from '../util/redact.js';
import { messageOf } from './translate.js';

/** The last fault of each listener, so that one which always throws is not reported twenty times a second. */
const reported = new WeakMap<object, string>();

/** Calls an app's listener. What it throws or rejects with becomes a process warning, and never reaches the run. */
export function notify<T>(
  name: string,
  listener: ((event: T) => unknown) | undefined,
  event: T,
): void {
  if (!listener) return;
  const warn = (error: unknown): void => {
    const message = redact(`${name} threw, and syncing goes on: ${messageOf(error)}`);
    if (reported.get(listener) === message) return;
    reported.set(listener, message);
    const detail = error instanceof Error && error.stack ? redact(error.stack) : undefined;
    process.emitWarning(message, { type: 'CloudSyncWarning', code: 'CALLBACK_FAILED', detail });
  };
  try {
    Promise.resolve(listener(event)).catch(warn);
  } catch (error) {
    warn(error);
  }
}
