import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, onTestFinished, vi } from 'vitest';
import { Interrupted } from '../src/errors.js';
import { run } from '../src/run.js';

export const PATIENT = { timeout: 60_000, interval: 20 };

/** Starts a command line in this process, in a pipe or on a terminal. */
function start(args: string[], isTTY: boolean) {
  const stream = () => Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY });
  const streams = { stdin: stream(), stdout: stream(), stderr: stream() };
  const seen = { stdout: '', stderr: '' };
  streams.stdout.on('data', (text) => (seen.stdout += text));
  streams.stderr.on('data', (text) => (seen.stderr += text));
  const cancel = new AbortController();
  const done = run(args, streams, cancel.signal).then(async (code) => {
    await new Promise(setImmediate);
    return { code, ...seen };
  });
  const interrupt = () => (cancel.abort(new Interrupted()), done);
  onTestFinished(async () => {
    await interrupt();
  });
  const shows = (text: string) =>
    vi.waitFor(() => expect(seen.stdout + seen.stderr).toContain(text), PATIENT);
  return {
    seen,
    done,
    interrupt,
    shows,
    async answer(question: string, keys: string) {
      await shows(question);
      streams.stdin.write(keys);
    },
  };
}

/** A home folder for one test. In a command line, `~` leads there. */
export async function makeHome(files: Record<string, string> = {}) {
  const path = await realpath(await mkdtemp(join(tmpdir(), 'cloud-sync-cli-')));
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await rm(path, { recursive: true, force: true });
  });
  for (const name of Object.keys(process.env)) {
    if (/^(AWS_(?!EC2)|CLOUD_SYNC_)/.test(name)) vi.stubEnv(name, undefined);
  }
  const set = (env: Record<string, string | undefined>) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  };
  set({ HOME: path, USERPROFILE: path, XDG_CONFIG_HOME: join(path, 'config'), TERM: 'xterm' });
  const words = (line: string | string[]) => (Array.isArray(line) ? line : line.split(' '));
  const home = {
    path,
    set,
    has: (file: string) => existsSync(join(path, file)),
    list: (folder = '') => readdir(join(path, folder)),
    read: (file: string) => readFile(join(path, file), 'utf8'),
    remove: (file: string) => rm(join(path, file), { recursive: true }),
    async write(file: string, content: string) {
      await mkdir(dirname(join(path, file)), { recursive: true });
      await writeFile(join(path, file), content);
    },
    run: (line: string | string[]) => start(words(line), false).done,
    start: (line: string | string[]) => start(words(line), false),
    type: (line: string | string[]) => start(words(line), true),
  };
  for (const [file, content] of Object.entries(files)) await home.write(file, content);
  return home;
}

export const SYNC = 'sync ~/notes ~/usb';

/** Two synced files, both since deleted here. */
export async function afterAWipe() {
  const home = await makeHome({ 'notes/a': 'A', 'notes/b': 'B' });
  await home.run(SYNC);
  await home.remove('notes/a');
  await home.remove('notes/b');
  return home;
}
