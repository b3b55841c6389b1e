import { Socket } from 'node:net';
import { afterAll, expect } from 'vitest';

// The SDK sends uploads to Google unless each call says otherwise, so a slip must not get out.
const refused: string[] = [];
const connect = Reflect.get(Socket.prototype, 'connect') as (...args: unknown[]) => Socket;

Socket.prototype.connect = function (this: Socket, ...args: unknown[]): Socket {
  const [target] = args.flat() as [{ host?: string }];
  if (target.host === '127.0.0.1') return connect.apply(this, args);
  refused.push(String(target.host));
  throw new Error(`Tests reach loopback only, not ${target.host}.`);
};

afterAll(() => {
  Socket.prototype.connect = connect;
  expect(refused).toEqual([]);
});
