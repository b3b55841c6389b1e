import { MemoryAdapter } from '@cloud-sync/core/testing';
import { Spy, withMembers } from '@cloud-sync/scenarios';

/** A remote whose calls, the feed's too, are listed by name and can all be made to fail. */
export function withSwitch(inner: any = new MemoryAdapter()) {
  const network = { calls: [] as string[], fault: undefined as undefined | (() => unknown) };
  const spyOn = (target, prefix) => {
    const spy = new Spy(target);
    spy.before = ({ method }) => {
      network.calls.push(prefix + method);
      return network.fault?.();
    };
    return spy.adapter;
  };
  const feed: any = inner.feed && spyOn(inner.feed, 'feed.');
  const remote: any = withMembers(spyOn(inner, ''), { feed });
  return { remote, inner, network };
}
