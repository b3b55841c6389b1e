import { hostname, uptime } from 'node:os';
import { systemCodeOf } from '../errors/translate.js';
import { sha256Of } from '../util/bytes.js';
import { fs } from './file-system.js';

/** Names the set of processes whose numbers mean the same here: one host, or one container. */
export function machineToken(): string {
  const namespace = fromProc(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '';
  return sha256Of(`${hostname()}\n${namespace}`).slice(0, 12);
}

/**
 * Tells a running process from earlier ones with its number: its start time on Linux, and `'0'`
 * elsewhere. Undefined if no such process runs.
 */
export function processToken(pid: number): string | undefined {
  const status = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (status !== undefined) {
    // The command name before these fields may hold spaces and brackets.
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    const isZombie = fields[0] === 'Z';
    return isZombie ? undefined : fields[19];
  }
  try {
    process.kill(pid, 0);
    return '0';
  } catch (error) {
    return systemCodeOf(error) === 'EPERM' ? '0' : undefined;
  }
}

export function bootedAtMs(): number {
  return Date.now() - uptime() * 1000;
}

function fromProc(read: () => string): string | undefined {
  try {
    return process.platform === 'linux' ? read() : undefined;
  } catch {
    return undefined;
  }
}
