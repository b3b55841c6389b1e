import { messageOf } from './translate.js';
import { debug } from '../util/debug.js';

/** Calls an app's listener so that neither a throw nor a rejected promise reaches the run. */
export function notify<T>(listener: ((event: T) => unknown) | undefined, event: T): void {
  const drop = (error: unknown): void => debug(`a listener threw: ${messageOf(error)}`);
  try {
    if (listener) Promise.resolve(listener(event)).catch(drop);
  } catch (error) {
    drop(error);
  }
}
