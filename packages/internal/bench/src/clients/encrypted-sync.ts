// One sync, encrypted if BENCH_PASSWORD is set. Prints its stalls, and how many objects it downloaded.
import { SyncClient } from '@cloud-sync/core';
import { connect, type Job } from './job.js';
import { timedSync } from './timed-sync.js';

const { target, localPath }: Job = JSON.parse(process.argv[2] ?? '');
const password = process.env.BENCH_PASSWORD;
let downloads = 0;

const counted = new Proxy(await connect(target), {
  get(inner, name) {
    const member: unknown = Reflect.get(inner, name);
    if (typeof member !== 'function') return member;
    return (...args: unknown[]): unknown => {
      if (name === 'downloadFile' || name === 'downloadStream') downloads++;
      return Reflect.apply(member, inner, args);
    };
  },
});

const adapter = password
  ? new (await import('@cloud-sync/crypt')).EncryptedAdapter({ adapter: counted, password })
  : counted;
const figures = await timedSync(() => new SyncClient({ adapter }).sync({ localPath }));
console.log(JSON.stringify({ ...figures, downloads }));
