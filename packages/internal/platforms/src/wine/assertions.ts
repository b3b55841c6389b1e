import { setTimeout as sleep } from 'node:timers/promises';
import {
  chai,
  GLOBAL_EXPECT,
  JestAsymmetricMatchers,
  JestChaiExpect,
  JestExtend,
  setState,
} from '@vitest/expect';

type Check = (...args: unknown[]) => unknown;
type Patience = { timeout?: number };

for (const plugin of [JestExtend, JestChaiExpect, JestAsymmetricMatchers]) chai.use(plugin);

/** Vitest's `expect`, put together from the parts that need no worker. */
export const expect = Object.assign(chai.expect, { poll });
Reflect.set(globalThis, GLOBAL_EXPECT, expect);
setState({ assertionCalls: 0 }, expect as never);

/** The part of `vi` that needs no control over modules or time. */
export const vi = { waitFor };

async function waitFor<T>(check: () => T, { timeout = 1000 }: Patience = {}): Promise<T> {
  for (const end = performance.now() + timeout; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > end) throw error;
    }
  }
}

function poll(read: () => unknown, patience?: Patience, isNegated = false): object {
  const check = async (name: string | symbol, args: unknown[]): Promise<unknown> => {
    const assertion = chai.expect(await read());
    const subject = isNegated ? assertion.not : assertion;
    return Reflect.apply(Reflect.get(subject, name) as Check, subject, args);
  };
  return new Proxy(
    {},
    {
      get: (_, name) =>
        name === 'not'
          ? poll(read, patience, true)
          : (...args: unknown[]) => waitFor(() => check(name, args), patience),
    },
  );
}
