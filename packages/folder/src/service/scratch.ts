import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { fsPromises, machineToken, systemCodeOf } from '@cloud-sync/core/kit';

const DAY_MS = 86_400_000;
const TEMP = /^temp_(\w+?)_([1-9]\d*)_[\w-]+$/;
const PARTIAL = /^partial_([0-9a-f]{64})_[0-9a-f-]{36}$/;

let machine: string | undefined;

/** A name for a file that is useless once this process has ended. */
export function newTempName(): string {
  return `temp_${thisMachine()}_${process.pid}_${randomUUID()}`;
}

/** A name for an upload that a later process may resume. It is also the upload's session. */
export function newPartialName(sha256: string): string {
  return `partial_${sha256.toLowerCase()}_${randomUUID()}`;
}

/** The hash of the content that a session is for, or undefined if the text is no session. */
export function hashOfPartial(session: string | undefined): string | undefined {
  return PARTIAL.exec(session ?? '')?.[1];
}

/** Removes the temporary files of dead processes, and uploads that nobody came back for. */
export async function sweep(folder: string): Promise<void> {
  for (const name of await fsPromises.readdir(folder)) {
    const file = join(folder, name);
    // Another process may be sweeping too, and what is left costs only space.
    if (await isAbandoned(name, file).catch(() => false))
      await fsPromises.unlink(file).catch(() => {});
  }
}

async function isAbandoned(name: string, file: string): Promise<boolean> {
  // The change time, because a finished file carries the old edit time of its source.
  const idleMs = Date.now() - (await fsPromises.lstat(file)).ctimeMs;
  if (PARTIAL.test(name)) return idleMs > 7 * DAY_MS;
  const [, owner, pid] = TEMP.exec(name) ?? [];
  if (owner === undefined) return false;
  // Only age can show that a process on another machine has ended.
  return idleMs > DAY_MS || (owner === thisMachine() && hasEnded(Number(pid)));
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return systemCodeOf(error) === 'ESRCH';
  }
}

/** Worked out once, since every upload needs it. */
function thisMachine(): string {
  machine ??= machineToken();
  return machine;
}
