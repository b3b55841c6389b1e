import { randomBytes } from 'node:crypto';
import { readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncError } from '../errors/sync-error.js';
import { sha256Of } from '../util/bytes.js';
import { untilAborted } from '../util/concurrency.js';
import { bootedAtMs, machineToken, processToken } from './process-identity.js';

/** Options of `withLock`. */
export interface LockOptions {
  /** How long to wait for another process before rejecting with `LOCKED`. Default: 250. */
  patienceMs?: number;
  /** Ends the wait. */
  signal?: AbortSignal;
}

interface Claim {
  machine: string;
  folder: string;
  pid: number;
  started: string;
}

const CLAIM = /^lock-(\w+)-(\w+)-([1-9]\d*)-(\w+)-\w+$/;
const HEARTBEAT_MS = 5000;
const SILENT_OWNER_MS = 60_000;

/**
 * Runs `task` while no other caller, in any process, holds the lock in the existing `folder`.
 *
 * Each contender makes a file of its own and then looks for others, so two can never both find
 * themselves alone. The name says who made it and the content means nothing. No name is used
 * twice, so removing a dead owner's file can't remove a live one's.
 */
export async function withLock<T>(
  folder: string,
  task: () => Promise<T>,
  { patienceMs = 250, signal }: LockOptions = {},
): Promise<T> {
  const self = await ownClaim(folder);
  const deadline = performance.now() + patienceMs;
  for (let round = 1; ; round++) {
    signal?.throwIfAborted();
    const nonce = randomBytes(6).toString('hex');
    const name = ['lock', self.machine, self.folder, self.pid, self.started, nonce].join('-');
    const rival = await withClaim(join(folder, name), async () => {
      const found = await findRival(folder, name, self);
      return found ? { found } : { result: await task() };
    });
    if (!rival.found) return rival.result;
    // Two that start together see each other and both step back, so one sighting proves nothing.
    if (round >= 8 && performance.now() > deadline && !isSameProcess(rival.found, self)) {
      const where = rival.found.machine === self.machine ? '' : ' on another machine';
      throw new SyncError(
        'LOCKED',
        `"${folder}" is in use by process ${rival.found.pid}${where}. Try again when it has finished.`,
      );
    }
    await untilAborted(sleep(Math.random() * Math.min(2 ** round, 50)), signal);
  }
}

/** Removes what dead owners left of the lock in `folder`, without taking it. */
export async function sweepLock(folder: string): Promise<void> {
  await findRival(folder, '', await ownClaim(folder));
}

async function ownClaim(folder: string): Promise<Claim> {
  const { dev, ino } = await stat(folder);
  return {
    machine: machineToken(),
    folder: sha256Of(`${dev}:${ino}`).slice(0, 8),
    pid: process.pid,
    started: processToken(process.pid) ?? '0',
  };
}

async function withClaim<T>(file: string, task: () => Promise<T>): Promise<T> {
  await writeFile(file, '', { flag: 'wx' });
  const heartbeat = setInterval(() => {
    utimes(file, new Date(), new Date()).catch(() => {});
  }, HEARTBEAT_MS).unref();
  try {
    return await task();
  } finally {
    clearInterval(heartbeat);
    // A claim that can't be removed falls silent and is taken over.
    await rm(file, { force: true }).catch(() => {});
  }
}

async function findRival(folder: string, own: string, self: Claim): Promise<Claim | undefined> {
  for (const name of await readdir(folder)) {
    const parts = name === own ? null : CLAIM.exec(name);
    if (!parts) continue;
    const [, machine = '', claimed = '', pid, started = ''] = parts;
    const claim = { machine, folder: claimed, pid: Number(pid), started };
    const file = join(folder, name);
    const beat = await stat(file).catch(() => undefined);
    if (beat && isAlive(claim, beat.mtimeMs, self)) return claim;
    await rm(file, { force: true });
  }
  return undefined;
}

function isAlive(claim: Claim, lastBeatMs: number, self: Claim): boolean {
  const beating = Date.now() - lastBeatMs < SILENT_OWNER_MS;
  if (claim.machine !== self.machine) return beating;
  // It came along when someone copied a folder that was being synced.
  if (claim.folder !== self.folder) return false;
  const running = processToken(claim.pid);
  if (running === undefined || (running !== '0' && running !== claim.started)) return false;
  // A worker thread can end without its process.
  if (claim.pid === self.pid) return beating;
  // Where start times are unknown, a number from before the last boot is another process's.
  return claim.started !== '0' || lastBeatMs > bootedAtMs();
}

function isSameProcess(a: Claim, b: Claim): boolean {
  return a.machine === b.machine && a.pid === b.pid;
}
